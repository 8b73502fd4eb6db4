add_library(transfer_cmf1d_evolution STATIC arrivals.cpp chord_kernel.cpp chord_light.cpp chords.cpp curve_grid.cpp
                                            spherical_evolution.cpp step_gas.cpp)
target_include_directories(transfer_cmf1d_evolution PUBLIC ..)
target_link_libraries(transfer_cmf1d_evolution PUBLIC Affray::core hwy::hwy PRIVATE Affray::toolkit fmt::fmt)
# Highway includes the kernel again for AVX-512, AVX2 and plain C++. Its vectors must have a fixed size.
set_source_files_properties(chord_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(transfer_cmf1d_evolution
                           PRIVATE ${AFFRAY_HIGHWAY_TARGETS})

add_library(source_equilibrium_evolution STATIC balance_kernel.cpp history.cpp planck_kernel.cpp step_balance.cpp
                                                step_correction.cpp)
# Highway includes these files again for each instruction set.
set_source_files_properties(balance_kernel.cpp planck_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(source_equilibrium_evolution PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
target_compile_options(source_equilibrium_evolution PRIVATE -fno-trapping-math)
target_link_libraries(source_equilibrium_evolution PUBLIC source_equilibrium_parts Affray::toolkit
                      PRIVATE Boost::serialization fmt::fmt hwy::hwy)

add_library(source_equilibrium_parts STATIC cold_start.cpp correction.cpp exchange.cpp exchange_kernel.cpp iteration.cpp
                                            skin.cpp supply.cpp)
target_include_directories(source_equilibrium_parts PUBLIC .)
# Highway includes this file again for each instruction set.
set_source_files_properties(exchange_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(source_equilibrium_parts PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
target_link_libraries(source_equilibrium_parts PUBLIC diffusion_parts Affray::toolkit PRIVATE hwy::hwy OpenMP::OpenMP_CXX)
affray_add_plugin(source_equilibrium SOURCES plugin.cpp validity.cpp
                  LIBRARIES source_equilibrium_parts Boost::serialization fmt::fmt)
# Its default heating.
add_dependencies(source_equilibrium heating_decay)

add_subdirectory(evolution)
target_link_libraries(source_equilibrium PRIVATE source_equilibrium_evolution)

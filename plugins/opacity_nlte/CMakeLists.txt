add_library(opacity_nlte_parts STATIC
  atoms.cpp bequest.cpp cmfgen_files.cpp continuum.cpp electron_balance.cpp forecast.cpp ion_emitter.cpp iteration.cpp
  level_graph.cpp line_kernels.cpp model_ion.cpp model_ions.cpp nebular_law.cpp nlte_opacity.cpp parameters.cpp
  rate_equations.cpp trapped_light.cpp zone_state.cpp zones.cpp)
target_include_directories(opacity_nlte_parts PUBLIC .)
target_compile_definitions(opacity_nlte_parts PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
# Highway includes this file again for each instruction set.
set_source_files_properties(line_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(opacity_nlte_parts PUBLIC atomic_parts diffusion_parts Affray::toolkit
                      PRIVATE Boost::serialization Eigen3::Eigen fmt::fmt hwy::hwy)
affray_add_plugin(opacity_nlte SOURCES plugin.cpp LIBRARIES opacity_nlte_parts)

add_library(
  transfer_cmf1d_parts STATIC
  asymmetry.cpp band_matrix.cpp characteristic.cpp cost.cpp delivery.cpp forest_response.cpp forest_sightline.cpp
  forest_sweep.cpp forest_transport.cpp images.cpp line_iteration.cpp march.cpp material.cpp observation.cpp plan.cpp
  quadrature.cpp radial_grid.cpp rays.cpp shells.cpp smooth_transport.cpp solve.cpp step_solver.cpp transport.cpp
  wavelength_grid.cpp)
# Highway includes these files again for each instruction set.
set_source_files_properties(forest_response.cpp forest_sightline.cpp forest_sweep.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(transfer_cmf1d_parts PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
target_include_directories(transfer_cmf1d_parts PUBLIC .)
target_link_libraries(transfer_cmf1d_parts PUBLIC Affray::core PRIVATE Affray::toolkit Eigen3::Eigen fmt::fmt hwy::hwy)

add_subdirectory(evolution)

affray_add_plugin(transfer_cmf1d SOURCES transfer_cmf1d.cpp LIBRARIES transfer_cmf1d_parts transfer_cmf1d_evolution fmt::fmt)

add_library(
  transfer_cmf1d_parts STATIC
  asymmetry.cpp band_matrix.cpp characteristic.cpp cost.cpp delivery.cpp forest_transport.cpp images.cpp line_iteration.cpp
  march.cpp material.cpp observation.cpp plan.cpp quadrature.cpp radial_grid.cpp rays.cpp shells.cpp
  smooth_transport.cpp solve.cpp step_solver.cpp transport.cpp wavelength_grid.cpp)
# Lets the compiler turn choices between numbers into vector blends.
set_source_files_properties(forest_transport.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
target_include_directories(transfer_cmf1d_parts PUBLIC .)
target_link_libraries(transfer_cmf1d_parts PUBLIC Affray::core PRIVATE Affray::toolkit Eigen3::Eigen fmt::fmt)

add_subdirectory(evolution)

affray_add_plugin(transfer_cmf1d SOURCES transfer_cmf1d.cpp LIBRARIES transfer_cmf1d_parts transfer_cmf1d_evolution fmt::fmt)

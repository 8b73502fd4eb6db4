affray_add_test(
  diagnostics
  SOURCES demo_test.cpp energy_test.cpp error_test.cpp field_test.cpp images_test.cpp net_absorption_test.cpp
          shares_test.cpp
  PLUGINS atom_twolevel geometry_cartesian geometry_spherical model_file model_shell model_toy_ia opacity_grey
          opacity_lte source_equilibrium source_thermal transfer_affine3d transfer_cmf1d)
target_compile_definitions(test_diagnostics PRIVATE AFFRAY_EXAMPLES="${PROJECT_SOURCE_DIR}/share/examples")

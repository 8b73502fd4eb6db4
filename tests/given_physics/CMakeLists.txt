affray_add_test(
  given_physics
  SOURCES test_plugins.cpp
  PLUGINS atom_twolevel geometry_cartesian geometry_spherical model_file model_shell opacity_grey source_thermal
          transfer_affine3d transfer_cmf1d)

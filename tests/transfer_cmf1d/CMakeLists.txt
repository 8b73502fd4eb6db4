affray_add_test(
  transfer_cmf1d
  SOURCES test_manifests.cpp test_transport.cpp
  LIBRARIES transfer_cmf1d_parts
  PLUGINS atom_twolevel geometry_cartesian geometry_spherical model_file model_shell opacity_grey opacity_lte
          source_thermal transfer_cmf1d)

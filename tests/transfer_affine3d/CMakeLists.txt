affray_add_test(
  transfer_affine3d
  SOURCES answers_test.cpp diffusion_test.cpp invariance_test.cpp iteration_test.cpp lanes_test.cpp
  LIBRARIES transfer_affine3d_parts hdf5::hdf5 hdf5::hdf5_cpp
  PLUGINS atom_twolevel geometry_cartesian geometry_spherical model_file model_shell model_toy_ia opacity_grey
          opacity_lte source_thermal transfer_affine3d transfer_cmf1d)

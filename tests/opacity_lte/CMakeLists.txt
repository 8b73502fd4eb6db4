affray_add_test(opacity_lte SOURCES data_test.cpp opacity_test.cpp spectra_test.cpp
                LIBRARIES opacity_lte_parts fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp hwy::hwy
                PLUGINS opacity_lte geometry_cartesian geometry_spherical model_file model_shell model_toy_ia
                        source_equilibrium source_thermal transfer_cmf1d)

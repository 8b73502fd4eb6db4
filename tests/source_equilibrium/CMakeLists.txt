affray_add_test(source_equilibrium SOURCES test_equilibrium.cpp LIBRARIES source_equilibrium_parts
                PLUGINS source_equilibrium geometry_cartesian geometry_spherical model_file model_shell model_toy_ia
                        opacity_grey opacity_lte source_thermal transfer_affine3d transfer_cmf1d)

affray_add_test(opacity_nlte SOURCES populations_test.cpp runs_test.cpp LIBRARIES fmt::fmt test_plugins
                PLUGINS affray geometry_cartesian geometry_spherical heating_decay model_file model_shell model_toy_ia opacity_grey opacity_lte
                        opacity_nlte source_equilibrium source_photosphere source_thermal transfer_affine3d
                        transfer_cmf1d)
target_compile_definitions(test_opacity_nlte PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>"
                                                     AFFRAY_MPIEXEC="${MPIEXEC_EXECUTABLE}")

affray_add_test(heatings SOURCES decay_test.cpp engines_test.cpp table_test.cpp
                PLUGINS heating_decay heating_magnetar heating_rprocess heating_table geometry_cartesian
                        geometry_spherical model_shell model_toy_ia opacity_grey source_equilibrium source_thermal
                        transfer_affine3d transfer_cmf1d)

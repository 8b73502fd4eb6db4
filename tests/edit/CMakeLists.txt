affray_add_test(edit SOURCES edit_test.cpp PLUGINS geometry_cartesian geometry_spherical model_file model_shell
                                                   model_toy_ia opacity_grey source_thermal transfer_cmf1d)

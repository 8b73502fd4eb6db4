affray_add_test(grid SOURCES geometry_test.cpp mapping_test.cpp
                PLUGINS geometry_cartesian geometry_spherical model_file model_shell model_toy_ia opacity_grey)

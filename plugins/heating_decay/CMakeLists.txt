affray_add_plugin(heating_decay SOURCES gamma_cartesian.cpp gamma_rays.cpp gamma_spherical.cpp heating_decay.cpp
                  LIBRARIES Affray::toolkit)

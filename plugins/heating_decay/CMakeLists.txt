affray_add_plugin(heating_decay
  SOURCES gamma_cartesian.cpp gamma_planes.cpp gamma_rays.cpp gamma_spherical.cpp heating_decay.cpp
  LIBRARIES Affray::toolkit)
# Lets the compiler turn choices between numbers into vector blends.
target_compile_options(heating_decay PRIVATE -fno-trapping-math)

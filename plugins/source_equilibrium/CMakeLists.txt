add_library(source_equilibrium_parts STATIC
  anderson.cpp cells.cpp cold_start.cpp correction.cpp damping.cpp decay_heating.cpp diffusion.cpp
  draft_bias.cpp exchange.cpp gamma_cartesian.cpp gamma_spherical.cpp iteration.cpp network.cpp stepper.cpp)
target_include_directories(source_equilibrium_parts PUBLIC .)
# Lets the compiler turn the choices in the sums over wavelength into vector code.
set_source_files_properties(exchange.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
target_compile_definitions(source_equilibrium_parts PRIVATE EIGEN_DONT_PARALLELIZE)
target_link_libraries(source_equilibrium_parts PUBLIC Affray::core PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)
affray_add_plugin(source_equilibrium SOURCES plugin.cpp validity.cpp
                  LIBRARIES source_equilibrium_parts Boost::serialization fmt::fmt)

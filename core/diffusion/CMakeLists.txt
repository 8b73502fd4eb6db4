# The grey diffusion that guides the iterations of the bundled plugins. It uses only the public headers.
add_library(diffusion_parts STATIC cells.cpp diffusion.cpp network.cpp resistivity.cpp)
target_include_directories(diffusion_parts PUBLIC .)
target_compile_definitions(diffusion_parts PRIVATE EIGEN_DONT_PARALLELIZE)
target_link_libraries(diffusion_parts PUBLIC Affray::core PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX)

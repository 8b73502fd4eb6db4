file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(affray_core SHARED ${sources})
add_library(Affray::core ALIAS affray_core)
target_include_directories(affray_core PUBLIC include PRIVATE src)
target_compile_features(affray_core PUBLIC cxx_std_20)
target_link_libraries(affray_core PRIVATE Boost::filesystem Boost::iostreams fmt::fmt OpenMP::OpenMP_CXX spdlog::spdlog
                                          yaml-cpp hdf5::hdf5 hdf5::hdf5_cpp ${CMAKE_DL_LIBS})

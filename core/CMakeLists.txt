file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(affray_core SHARED ${sources})
add_library(Affray::core ALIAS affray_core)
target_include_directories(affray_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:include> PRIVATE src)
target_compile_features(affray_core PUBLIC cxx_std_20)
target_link_libraries(affray_core PRIVATE Boost::filesystem Boost::iostreams fmt::fmt OpenMP::OpenMP_CXX spdlog::spdlog
                                          yaml-cpp::yaml-cpp hdf5::hdf5 hdf5::hdf5_cpp hwy::hwy Boost::mpi
                                          Boost::serialization MPI::MPI_CXX ${XXHASH_LIBRARY} ${ZSTD_LIBRARY}
                                          ${CMAKE_DL_LIBS})
# Highway includes this file again for each instruction set.
set_source_files_properties(src/planck_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
                                                             ${AFFRAY_HIGHWAY_TARGETS})
set_source_files_properties(src/plugin/loader.cpp PROPERTIES COMPILE_DEFINITIONS BOOST_DLL_USE_STD_FS)
set_source_files_properties(src/result/result_writer.cpp PROPERTIES COMPILE_DEFINITIONS
                                                                    AFFRAY_VERSION="${PROJECT_VERSION}")

# The core with its private headers, for the program and the tests. Plugins see only Affray::core.
add_library(affray_engine INTERFACE)
target_include_directories(affray_engine INTERFACE src)
target_link_libraries(affray_engine INTERFACE affray_core fmt::fmt)

# Numerical tools for any plugin. The library is static, so a compiled plugin keeps the version that it was built with.
add_library(affray_toolkit STATIC anderson.cpp)
add_library(Affray::toolkit ALIAS affray_toolkit)
set_target_properties(affray_toolkit PROPERTIES EXPORT_NAME toolkit ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_include_directories(affray_toolkit PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
                                                 $<INSTALL_INTERFACE:include>)
target_compile_features(affray_toolkit PUBLIC cxx_std_20)
target_link_libraries(affray_toolkit PUBLIC OpenMP::OpenMP_CXX)
# Not linked, or the installed package would ask for Eigen.
target_include_directories(affray_toolkit SYSTEM PRIVATE $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)

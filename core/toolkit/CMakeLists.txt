# Numerical tools for any plugin. The library is static, so a compiled plugin keeps the version that it was built with.
add_library(affray_toolkit STATIC anderson.cpp inner_mass.cpp)
add_library(Affray::toolkit ALIAS affray_toolkit)
# Without batches, a plugin links only the parts that it uses.
set_target_properties(affray_toolkit PROPERTIES EXPORT_NAME toolkit ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
                                                UNITY_BUILD OFF)
target_link_libraries(affray_toolkit PUBLIC Affray::core OpenMP::OpenMP_CXX)
# Not linked, or the installed package would ask for Eigen.
target_include_directories(affray_toolkit SYSTEM PRIVATE $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)

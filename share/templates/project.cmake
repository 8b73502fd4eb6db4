cmake_minimum_required(VERSION 3.22)
project(@NAME@ LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Affray REQUIRED HINTS [[@PREFIX@]])
affray_add_plugin(@NAME@ SOURCES @NAME@.cpp)

enable_testing()
add_test(NAME conformance COMMAND Affray::affray conform @NAME@ ${PROJECT_SOURCE_DIR}/example.yaml)
add_test(NAME example COMMAND Affray::affray run ${PROJECT_SOURCE_DIR}/example.yaml)
set_tests_properties(conformance example PROPERTIES ENVIRONMENT AFFRAY_PLUGIN_PATH=$<TARGET_FILE_DIR:@NAME@>)

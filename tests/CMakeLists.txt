find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS unit_test_framework)

# Test code is compiled far more often than it is hot. The code under test keeps its own optimisation.
add_compile_options($<$<CONFIG:Release>:-O1>)

# affray_add_test(NAME SOURCES file... [LIBRARIES target...] [PLUGINS target...])
# Builds the Boost.Test program test_NAME after the plugins that it loads. Its cases become the tests NAME/CASE.
function(affray_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES;PLUGINS")
  add_executable(test_${name} ${test_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${test_LIBRARIES} affray_test_support)
  if(test_PLUGINS)
    add_dependencies(test_${name} ${test_PLUGINS})
  endif()
  set(cases ${CMAKE_CURRENT_BINARY_DIR}/${name}_cases.cmake)
  file(GENERATE OUTPUT ${cases} CONTENT "include(\"${PROJECT_SOURCE_DIR}/tests/support/register_cases.cmake\")
affray_register_cases(${name} \"$<TARGET_FILE:test_${name}>\")\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${cases})
endfunction()

affray_add_subdirectories()

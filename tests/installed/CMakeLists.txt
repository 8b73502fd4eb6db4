# Never built here. It gives the templates compile commands, for the lint.
file(GLOB templates ${PROJECT_SOURCE_DIR}/share/templates/*.cpp)
add_library(plugin_templates OBJECT EXCLUDE_FROM_ALL ${templates})
target_link_libraries(plugin_templates PRIVATE Affray::core)
set_target_properties(plugin_templates PROPERTIES UNITY_BUILD OFF)

foreach(kind model geometry opacity heating source solver)
  add_test(NAME installed/new_${kind}_plugin_works COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/new_plugin_test.sh
                                                           ${PROJECT_BINARY_DIR} ${kind})
  set_tests_properties(installed/new_${kind}_plugin_works PROPERTIES ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")
endforeach()

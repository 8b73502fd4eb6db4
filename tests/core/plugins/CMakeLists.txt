# These stay out of the program's own plugin folder; tests reach them through AFFRAY_PLUGIN_PATH.
set(AFFRAY_PLUGIN_DIRECTORY ${PROJECT_BINARY_DIR}/tests/plugins)
add_library(test_plugins INTERFACE)
target_compile_definitions(test_plugins INTERFACE AFFRAY_TEST_PLUGINS="${AFFRAY_PLUGIN_DIRECTORY}")
add_dependencies(test_plugins geometry_cartesian geometry_spherical model_shell opacity_grey source_thermal)

foreach(name faulty_heating test_heated test_heating test_model test_opacity test_solver test_source)
  affray_add_plugin(${name} SOURCES ${name}.cpp)
  add_dependencies(test_plugins ${name})
endforeach()

function(add_bad_plugin name)
  set(AFFRAY_PLUGIN_DIRECTORY ${AFFRAY_PLUGIN_DIRECTORY}/bad)
  affray_add_plugin(${name} SOURCES bad_descriptor.cpp)
  target_compile_definitions(${name} PRIVATE ${ARGN})
  add_dependencies(test_plugins ${name})
endfunction()

add_bad_plugin(bad_abi NAME="bad_abi" ABI=999)
add_bad_plugin(bad_runtime NAME="bad_runtime" RUNTIME="alien")
add_bad_plugin(bad_kind NAME="bad_kind" KIND="gravity")
add_bad_plugin(bad_name NAME="other_name")
add_bad_plugin(bad_symbol NAME="bad_symbol" SYMBOL=not_a_descriptor)
add_bad_plugin(bad_place NAME="bad_place" KIND="model")

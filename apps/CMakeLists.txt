add_executable(affray kit_commands.cpp main.cpp plugin_commands.cpp python_commands.cpp result_commands.cpp
                      synthesis_commands.cpp)
target_link_libraries(affray PRIVATE affray_engine Boost::program_options)
target_compile_definitions(affray PRIVATE AFFRAY_BUILD_PYTHON="${Python_EXECUTABLE}")
set_target_properties(affray PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Every bundled plugin, so that the program can be built to run without building the tests.
add_custom_target(affray_plugins)
get_directory_property(folders DIRECTORY ${PROJECT_SOURCE_DIR}/plugins SUBDIRECTORIES)
foreach(folder IN LISTS folders)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  add_dependencies(affray_plugins ${targets})
  get_filename_component(plugin ${folder} NAME)
  set_target_properties(${plugin} PROPERTIES INSTALL_RPATH "$ORIGIN/..")
  install(TARGETS ${plugin} DESTINATION lib/affray)
endforeach()

add_executable(affray main.cpp plugin_commands.cpp result_commands.cpp synthesis_commands.cpp)
target_link_libraries(affray PRIVATE affray_engine Boost::program_options)
set_target_properties(affray PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

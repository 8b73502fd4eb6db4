affray_add_test(apps SOURCES commands_test.cpp refusal_test.cpp LIBRARIES test_plugins PLUGINS affray model_file)
target_compile_definitions(test_apps PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>")

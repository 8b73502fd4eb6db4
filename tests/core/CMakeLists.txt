add_subdirectory(plugins)
affray_add_test(core SOURCES manifest_test.cpp result_test.cpp synthesis_test.cpp LIBRARIES test_plugins)

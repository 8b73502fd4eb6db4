add_subdirectory(plugins)
affray_add_test(core SOURCES extension_test.cpp journal_test.cpp manifest_test.cpp result_test.cpp synthesis_test.cpp
                LIBRARIES test_plugins Boost::serialization)
add_test(NAME core/folders_include_in_one_direction COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/include_order.sh
                                                            ${PROJECT_SOURCE_DIR})

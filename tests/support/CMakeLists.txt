add_library(affray_test_support STATIC fixtures.cpp main.cpp runs.cpp scores.cpp)
target_include_directories(affray_test_support PUBLIC ..)
target_compile_definitions(affray_test_support PUBLIC BOOST_TEST_DYN_LINK)
target_link_libraries(affray_test_support PUBLIC affray_engine Boost::unit_test_framework)
set_source_files_properties(fixtures.cpp PROPERTIES COMPILE_DEFINITIONS
                                                    AFFRAY_REFERENCE_FOLDER="${PROJECT_SOURCE_DIR}/tests/reference")

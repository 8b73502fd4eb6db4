add_test(NAME python/package COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/package_test.py)
set_tests_properties(python/package PROPERTIES ENVIRONMENT
                     "PYTHONPATH=${PROJECT_SOURCE_DIR}/share/python;AFFRAY_PROGRAM=$<TARGET_FILE:affray>")

foreach(name curves downloads import light_curve lines package sweep)
  add_test(NAME python/${name} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(python/${name} PROPERTIES ENVIRONMENT
                       "PYTHONPATH=${PROJECT_SOURCE_DIR}/share/python;AFFRAY_PROGRAM=$<TARGET_FILE:affray>")
endforeach()

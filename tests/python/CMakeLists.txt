foreach(name curves downloads features fit hydrogen import light_curve lines model package polarisation run sweep)
  add_test(NAME python/${name} COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(python/${name} PROPERTIES ENVIRONMENT
                       "PYTHONPATH=${PROJECT_SOURCE_DIR}/share/python:${PROJECT_SOURCE_DIR}/scripts;AFFRAY_PROGRAM=$<TARGET_FILE:affray>")
endforeach()

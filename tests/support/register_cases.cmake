# Read by CTest. Makes each Boost.Test case of a program one test, so that a skipped case is shown as skipped, and
# cannot hide the failure of another.
function(affray_register_cases name program)
  execute_process(COMMAND ${program} --list_content ERROR_VARIABLE listing RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    # Not built, or broken: a test that fails and says why.
    add_test(${name} ${program} --list_content)
    return()
  endif()

  # The listing is a tree, four spaces to a level. A line with none deeper after it is a case.
  string(REGEX REPLACE "[*:][^\n]*" "" listing "${listing}")
  string(REGEX MATCHALL "[^\n]+" lines "${listing}")
  set(path "")
  foreach(line IN LISTS lines ITEMS "end")
    string(REGEX MATCH "^( *)([^ ]+)" line "${line}")
    set(unit ${CMAKE_MATCH_2})
    string(LENGTH "${CMAKE_MATCH_1}" indent)
    math(EXPR level "${indent} / 4")
    list(LENGTH path depth)
    if(level LESS depth)
      list(JOIN path "/" case)
      add_test(${name}/${case} ${program} --run_test=${case} --log_level=test_suite --color_output=no)
      set_tests_properties(${name}/${case} PROPERTIES SKIP_REGULAR_EXPRESSION "is skipped because precondition failed")
      if(name STREQUAL job)
        # Ranks wait for each other thousands of times, and another test beside them would slow that a lot.
        set_tests_properties(${name}/${case} PROPERTIES RUN_SERIAL ON)
      endif()
      list(SUBLIST path 0 ${level} path)
    endif()
    list(APPEND path ${unit})
  endforeach()
endfunction()

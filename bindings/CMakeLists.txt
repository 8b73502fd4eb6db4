# The engine behind affray.run() and affray.read_model().
if(Python_Development.Module_FOUND)
  find_package(pybind11 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  message(WARNING "Without pybind11 and Python's headers, affray.run() and 'affray fit' are not built")
  return()
endif()

pybind11_add_module(affray_python_engine NO_EXTRAS engine.cpp model.cpp)
target_link_libraries(affray_python_engine PRIVATE affray_engine)
set_target_properties(affray_python_engine PROPERTIES OUTPUT_NAME _affray_engine INSTALL_RPATH "$ORIGIN")
add_dependencies(affray affray_python_engine)
install(TARGETS affray_python_engine DESTINATION lib)

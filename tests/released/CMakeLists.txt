set(folder ${PROJECT_BINARY_DIR}/tests/released_plugins)
foreach(kind model geometry opacity source solver)
  add_library(released_${kind} MODULE released_${kind}.cpp)
  target_include_directories(released_${kind} SYSTEM PRIVATE include)
  # By its file, since the target would bring today's headers.
  target_link_libraries(released_${kind} PRIVATE $<TARGET_FILE:affray_core>)
  add_dependencies(released_${kind} affray_core)
  set_target_properties(released_${kind} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${folder})
  list(APPEND plugins released_${kind})
endforeach()

affray_add_test(released SOURCES released_test.cpp PLUGINS affray ${plugins} geometry_spherical model_shell opacity_grey
                                                           source_thermal transfer_cmf1d)
target_compile_definitions(test_released PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>"
                                                 AFFRAY_MPIEXEC="${MPIEXEC_EXECUTABLE}" AFFRAY_TEST_PLUGINS="${folder}")

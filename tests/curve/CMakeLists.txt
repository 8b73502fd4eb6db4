affray_add_test(curve SOURCES answers_test.cpp job_test.cpp refinement_test.cpp refusal_test.cpp LIBRARIES test_plugins
                PLUGINS affray affray_plugins)
target_compile_definitions(test_curve PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>" AFFRAY_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                                              AFFRAY_EXAMPLES="${PROJECT_SOURCE_DIR}/share/examples")

affray_add_test(apps SOURCES batch_test.cpp commands_test.cpp kit_test.cpp refusal_test.cpp
                LIBRARIES test_plugins hdf5::hdf5 hdf5::hdf5_cpp PLUGINS affray affray_plugins)
target_compile_definitions(test_apps PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>" AFFRAY_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                                             AFFRAY_SOURCE="${PROJECT_SOURCE_DIR}")

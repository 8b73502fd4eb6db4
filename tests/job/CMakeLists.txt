affray_add_test(job SOURCES doubts_test.cpp job_test.cpp safety_test.cpp stored_files_test.cpp LIBRARIES test_plugins
                PLUGINS affray atom_twolevel model_file model_toy_ia opacity_lte opacity_nlte source_equilibrium
                        source_photosphere transfer_affine3d transfer_cmf1d)
target_compile_definitions(test_job PRIVATE AFFRAY_PROGRAM="$<TARGET_FILE:affray>" AFFRAY_MPIEXEC="${MPIEXEC_EXECUTABLE}")

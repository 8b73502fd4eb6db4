# The yardstick of scripts/benchmark.
add_executable(plain_loop EXCLUDE_FROM_ALL plain_loop.cpp)
target_include_directories(plain_loop PRIVATE .)
target_compile_options(plain_loop PRIVATE -O3)
target_link_libraries(plain_loop PRIVATE hwy::hwy)
set_target_properties(plain_loop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin UNITY_BUILD OFF)

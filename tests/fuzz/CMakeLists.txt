add_library(fuzzed_parsers STATIC parsers.cpp)
target_include_directories(fuzzed_parsers PUBLIC ..)
target_link_libraries(fuzzed_parsers PUBLIC affray_engine opacity_lte_parts source_thermal_parts
                                            hdf5::hdf5 hdf5::hdf5_cpp)
add_dependencies(fuzzed_parsers affray_plugins)
affray_add_test(properties SOURCES property_test.cpp LIBRARIES fuzzed_parsers)

# It needs Clang, so it is built only by name.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(fuzzer PRIVATE fuzzed_parsers)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
if(AFFRAY_FUZZ)
  foreach(target affray_core atomic_parts model_file opacity_lte_parts source_thermal_parts)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
endif()

add_library(opacity_lte_parts STATIC
  absorber.cpp atoms.cpp coverage.cpp emitters.cpp extinction.cpp ion_table.cpp kernels.cpp line_selection.cpp
  lte_opacity.cpp mixture.cpp plasma.cpp saha.cpp temperature_grid.cpp
  data/atomic_data.cpp data/builtin_forest.cpp data/builtin_ions.cpp data/builtin_lines.cpp data/cache.cpp
  data/readers.cpp data/supernu_defects.cpp data/supernu_reader.cpp data/gfall_editions.cpp
  data/gfall_reader.cpp data/sedona_lists.cpp data/sedona_reader.cpp)
target_include_directories(opacity_lte_parts PUBLIC .)
target_compile_definitions(opacity_lte_parts PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL)")
# Highway includes this file again for each instruction set.
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(opacity_lte_parts PUBLIC Affray::core
                      PRIVATE Boost::serialization fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp hwy::hwy OpenMP::OpenMP_CXX
                              ${XXHASH_LIBRARY} ${CMAKE_DL_LIBS})
affray_add_plugin(opacity_lte SOURCES plugin.cpp LIBRARIES opacity_lte_parts)

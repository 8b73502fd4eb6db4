# What the bundled opacities share: atomic data, and the ionisation balance. It uses only the public headers.
add_library(atomic_parts STATIC
  coverage.cpp mixture.cpp saha.cpp temperature_grid.cpp
  data/atomic_data.cpp data/builtin_forest.cpp data/builtin_ions.cpp data/builtin_lines.cpp data/cache.cpp
  data/readers.cpp data/supernu_defects.cpp data/supernu_reader.cpp data/gfall_editions.cpp
  data/gfall_reader.cpp data/sedona_lists.cpp data/sedona_reader.cpp)
target_include_directories(atomic_parts PUBLIC .)
target_link_libraries(atomic_parts PUBLIC Affray::core
                      PRIVATE Boost::serialization fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp OpenMP::OpenMP_CXX
                              ${XXHASH_LIBRARY} ${CMAKE_DL_LIBS})

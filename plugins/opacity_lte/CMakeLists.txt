add_library(opacity_lte_parts STATIC
  absorber.cpp atoms.cpp emitters.cpp extinction.cpp ion_table.cpp kernels.cpp line_selection.cpp lte_opacity.cpp
  plasma.cpp)
target_include_directories(opacity_lte_parts PUBLIC .)
target_compile_definitions(opacity_lte_parts PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
# Highway includes this file again for each instruction set.
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(opacity_lte_parts PUBLIC atomic_parts PRIVATE fmt::fmt hwy::hwy OpenMP::OpenMP_CXX)
affray_add_plugin(opacity_lte SOURCES plugin.cpp LIBRARIES opacity_lte_parts)

file(GLOB parts CONFIGURE_DEPENDS common/*.cpp evolution/*.cpp march/*.cpp polarisation/*.cpp splitting/*.cpp)
add_library(transfer_affine3d_parts STATIC ${parts})
target_include_directories(transfer_affine3d_parts PUBLIC .)
target_link_libraries(transfer_affine3d_parts PUBLIC Affray::core Affray::toolkit Boost::serialization fmt::fmt hwy::hwy
                      PRIVATE Eigen3::Eigen)
# On x86 the kernels are built for AVX-512, AVX2 and plain C++. Vectors never cross a function that is not inlined.
target_compile_definitions(transfer_affine3d_parts PRIVATE ${AFFRAY_HIGHWAY_TARGETS})
# Highway includes these files again for each instruction set.
file(GLOB kernels common/vector_width.cpp */*_kernel*.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Eigen is slow to compile, and this file seldom changes.
set_source_files_properties(common/directions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(transfer_affine3d_parts PRIVATE -ffp-contract=fast -fno-trapping-math)

affray_add_plugin(transfer_affine3d SOURCES plugin.cpp LIBRARIES transfer_affine3d_parts)

# Installation and packaging. The build folder is laid out like an installation, so the program finds the same files in
# both. The layout is fixed, since every part finds the others by relative paths.
include(CMakePackageConfigHelpers)

set_target_properties(affray PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
set_target_properties(affray_core PROPERTIES EXPORT_NAME core)
install(TARGETS affray affray_core affray_toolkit EXPORT Affray RUNTIME DESTINATION bin LIBRARY DESTINATION lib
        ARCHIVE DESTINATION lib)
install(DIRECTORY ../core/include/affray DESTINATION include)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/affray)
foreach(folder examples python templates)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/affray/${folder} SYMBOLIC)
  install(DIRECTORY ${folder} DESTINATION share/affray PATTERN __pycache__ EXCLUDE)
endforeach()
# Below /usr, this lets Debian's Python import the package.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/affray.pth "../../../share/affray/python\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/affray.pth DESTINATION lib/python3/dist-packages)
install(FILES ../CITATION.cff ../LICENSE ../README.md DESTINATION share/doc/affray)
install(DIRECTORY ../docs DESTINATION share/doc/affray)

set(package ${PROJECT_BINARY_DIR}/lib/cmake/Affray)
file(MAKE_DIRECTORY ${package})
configure_file(cmake/AffrayConfig.cmake ${package}/ COPYONLY)
configure_file(cmake/AffrayPlugin.cmake ${package}/ COPYONLY)
write_basic_package_version_file(${package}/AffrayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
export(EXPORT Affray NAMESPACE Affray:: FILE ${package}/AffrayTargets.cmake)
install(EXPORT Affray NAMESPACE Affray:: FILE AffrayTargets.cmake DESTINATION lib/cmake/Affray)
install(FILES cmake/AffrayConfig.cmake cmake/AffrayPlugin.cmake ${package}/AffrayConfigVersion.cmake
        DESTINATION lib/cmake/Affray)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME affray)
set(CPACK_PACKAGE_CONTACT "The Affray developers" CACHE STRING "The maintainer that the package names")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "python3-astropy, python3-extinction, python3-h5py, python3-matplotlib, python3-scipy, python3-specutils, python3-yaml")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, make, openmpi-bin")
include(CPack)

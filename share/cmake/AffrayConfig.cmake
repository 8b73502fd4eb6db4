# find_package(Affray) gives affray_add_plugin(), the libraries Affray::core and Affray::toolkit, and the program
# Affray::affray.
# Only the toolkit needs OpenMP.
find_package(OpenMP QUIET COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/AffrayTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/AffrayPlugin.cmake)

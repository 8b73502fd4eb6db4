# find_package(Affray) gives affray_add_plugin(), the library Affray::core and the program Affray::affray.
include(${CMAKE_CURRENT_LIST_DIR}/AffrayTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/AffrayPlugin.cmake)

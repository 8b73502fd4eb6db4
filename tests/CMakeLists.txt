affray_add_subdirectories()

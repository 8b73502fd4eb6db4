add_library(source_thermal_parts STATIC temperature_columns.cpp temperature_table.cpp)
target_include_directories(source_thermal_parts PUBLIC .)
target_link_libraries(source_thermal_parts PUBLIC Affray::core PRIVATE fmt::fmt)
affray_add_plugin(source_thermal SOURCES source_thermal.cpp LIBRARIES source_thermal_parts fmt::fmt OpenMP::OpenMP_CXX)

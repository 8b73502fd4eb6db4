affray_add_plugin(source_thermal SOURCES source_thermal.cpp temperature_table.cpp
                  LIBRARIES fmt::fmt OpenMP::OpenMP_CXX)

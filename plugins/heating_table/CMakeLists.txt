affray_add_plugin(heating_table SOURCES heating_table.cpp power_table.cpp LIBRARIES Affray::toolkit fmt::fmt)

affray_add_plugin(heating_rprocess SOURCES heating_rprocess.cpp thermalisation.cpp LIBRARIES Affray::toolkit)

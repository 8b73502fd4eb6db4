affray_add_plugin(heating_magnetar SOURCES heating_magnetar.cpp LIBRARIES Affray::toolkit)

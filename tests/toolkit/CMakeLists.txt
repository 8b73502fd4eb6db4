affray_add_test(toolkit SOURCES toolkit_test.cpp LIBRARIES Affray::toolkit Boost::serialization)

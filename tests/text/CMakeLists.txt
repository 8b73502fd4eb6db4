affray_add_test(text SOURCES table_test.cpp text_test.cpp LIBRARIES Boost::iostreams source_thermal_parts)

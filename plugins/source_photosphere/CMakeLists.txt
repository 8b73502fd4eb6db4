affray_add_plugin(source_photosphere SOURCES source_photosphere.cpp LIBRARIES Boost::serialization fmt::fmt)

affray_add_plugin(opacity_grey SOURCES opacity_grey.cpp LIBRARIES fmt::fmt)

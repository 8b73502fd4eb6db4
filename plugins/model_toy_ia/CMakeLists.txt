affray_add_plugin(model_toy_ia SOURCES clump.cpp ejecta.cpp layers.cpp model_toy_ia.cpp LIBRARIES fmt::fmt)

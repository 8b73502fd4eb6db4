affray_add_plugin(atom_twolevel SOURCES atom_twolevel.cpp LIBRARIES fmt::fmt)

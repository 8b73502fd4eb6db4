affray_add_plugin(model_shell SOURCES model_shell.cpp LIBRARIES fmt::fmt)

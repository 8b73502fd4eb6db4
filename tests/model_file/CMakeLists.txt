affray_add_test(model_file SOURCES peers_test.cpp public_models_test.cpp reading_test.cpp refusal_test.cpp
                                   table_test.cpp
                LIBRARIES Boost::iostreams fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp PLUGINS affray_plugins)

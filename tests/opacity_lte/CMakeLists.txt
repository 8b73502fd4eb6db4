affray_add_test(opacity_lte SOURCES data_test.cpp opacity_test.cpp
                LIBRARIES opacity_lte_parts fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp hwy::hwy)

affray_add_test(sweep SOURCES sweep_test.cpp)

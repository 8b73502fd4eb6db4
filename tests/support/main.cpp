#define BOOST_TEST_MODULE affray
#include <boost/test/unit_test.hpp>

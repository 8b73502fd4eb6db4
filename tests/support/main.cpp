#define BOOST_TEST_MODULE affray
#include <boost/test/unit_test.hpp>
#include <cstdlib>

/// The tests keep out of the user's cache.
struct NoCache {
  NoCache() { setenv("AFFRAY_CACHE", "", 1); }
};

BOOST_TEST_GLOBAL_FIXTURE(NoCache);

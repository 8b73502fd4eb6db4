#include <algorithm>

#include "support/support.hpp"

namespace affray::test {
namespace {

struct Trough {
  double speed;  ///< of its blueshift, in km/s
  double depth;  ///< its light over that of the fainter shoulder
};

/// The faintest point up to 28,000 km/s blueward of a line.
Trough trough_of(const Run& run, std::size_t observer, double rest_angstroms) {
  std::vector<double> speeds;
  std::vector<double> light;
  for (std::size_t i = 0; i < run.request.wavelengths.size(); ++i) {
    const double speed =
        std::log(rest_angstroms * cgs::angstrom / run.request.wavelengths[i]) * cgs::speed_of_light / cgs::kilometre;
    if (speed > 0 && speed < 28000) {
      speeds.push_back(speed);
      light.push_back(run.luminosity(observer, i));
    }
  }
  const auto faintest = std::ranges::min_element(light);
  return {speeds[faintest - light.begin()], *faintest / std::min(*std::max_element(light.begin(), faintest + 1),
                                                                 *std::max_element(faintest, light.end()))};
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_demo_shows_blueshifted_troughs_that_differ_with_direction) {
  const Run run =
      run_text(read_file(AFFRAY_EXAMPLES "/demo.yaml"),
               {"geometry.cells=14", "solver.directions=16", "opacity.0.resolution=900 km/s", "images=null",
                "shares=null", "source.tolerance=0.1", "wavelengths={min: 3500 A, max: 6400 A, resolution: 300 km/s}"});
  BOOST_TEST(run.solution.converged);
  for (const double line : {6355.0, 3950.0}) {
    BOOST_TEST_CONTEXT(line) {
      const Trough equator = trough_of(run, 1, line);
      const Trough pole = trough_of(run, 2, line);
      for (const Trough& trough : {equator, pole}) {
        BOOST_TEST(trough.speed > 8000);
        BOOST_TEST(trough.speed < 24000);
        BOOST_TEST(trough.depth < 0.8);
      }
      // The ejecta are flattened, so they are faster along the equator.
      BOOST_TEST(equator.speed > pole.speed + 1500);
    }
  }
}

}  // namespace affray::test

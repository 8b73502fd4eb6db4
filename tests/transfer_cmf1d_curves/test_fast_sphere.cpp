// A whole light curve at 0.3 c, against a Monte Carlo run in the observer's frame. It would show a wrong power of γ in
// the density or the volume, decays on the wrong clock, or light that arrives at the wrong time.
#include "affray/text_input.hpp"
#include "run/synthesis.hpp"
#include "support/spectra.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

std::vector<double> tabled_curve() {
  std::vector<double> curve;
  TextReader reader(reference_path("fast-sphere.tsv"));
  reader.next_line();
  while (const auto line = reader.next_line()) {
    curve.push_back(reader.number(split_fields(*line).at(3), "value"));
  }
  return curve;
}

Result solve_fast_sphere(const std::string& setting) {
  YamlNode root = parse_yaml(reference_manifest("fast-sphere"), "fast-sphere.yaml");
  apply_override(root, setting);
  Outcome outcome = Synthesis(resolve_manifest(std::move(root), reference_path(""))).solve();
  BOOST_TEST(outcome.converged);
  return std::move(outcome.result);
}

const std::vector<double>& values_of(const Result& result, const std::string& path) {
  BOOST_TEST_REQUIRE(result.find(path) != nullptr);
  return std::get<std::vector<double>>(result.find(path)->values);
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_fast_grey_sphere_has_the_monte_carlo_curve) {
  const Result result = solve_fast_sphere("solver.points=auto");
  BOOST_TEST(largest_difference(values_of(result, "light_curve/mean"), tabled_curve()) < 0.005);
  BOOST_TEST(values_of(result, "light_curve/luminosity") == values_of(result, "light_curve/mean"));
}

BOOST_AUTO_TEST_CASE(a_light_curve_takes_the_points_that_it_is_given) {
  const Result result = solve_fast_sphere("solver.points=17");
  BOOST_TEST(values_of(result, "structure/temperature").size() == 17U);
  BOOST_TEST(largest_difference(values_of(result, "light_curve/mean"), tabled_curve()) < 0.02);
}

}  // namespace affray::test

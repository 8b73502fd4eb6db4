// The estimated error of the spectra, against the true one, which the 1D solver gives for a sphere.
#include <numeric>

#include "log/warnings.hpp"
#include "support/spectra.hpp"
#include "support/support.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

const std::string ball = R"(
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 10000 km/s}
geometry: {plugin: geometry_cartesian, cells: 30}
opacity: [{plugin: opacity_grey, tau_max: 1000}]
source: {plugin: source_thermal, temperature: 9000 K}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 5500 A, max: 6000 A, count: 4}
observers: {sphere: 8}
)";

struct Errors {
  double estimated;
  double actual;
  double observers_over_mean;
  std::string warnings;
};

double sum(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

Errors errors_of(Overrides overrides) {
  forget_warnings();
  const Run run = Prepared(ball, overrides).run_with_error();
  const std::vector<std::string> warnings = recorded_warnings();
  overrides.emplace_back("solver={plugin: transfer_cmf1d}");
  const double exact = sum(run_text(ball, overrides).solution.luminosity);
  const double light = sum(run.solution.luminosity);
  return {sum(run.error) / light, std::abs(light / exact - 1), light / (8 * sum(run.solution.mean_luminosity)),
          std::accumulate(warnings.begin(), warnings.end(), std::string())};
}

}  // namespace

BOOST_AUTO_TEST_CASE(an_unresolved_edge_is_warned_of_and_its_error_estimated) {
  const TempFolder folder;
  const std::string halo =
      folder.write("halo.csv", "time: 18 d\nvelocity [km/s],density,Si\n5000,1e-12,1\n25000,1e-22,1\n").string();
  for (const std::string method : {"solver.method=march", "solver.method=splitting"}) {
    for (const Overrides& model : {Overrides{method},
                                   {method, "model={plugin: model_file, path: '" + halo + "'}",
                                    "opacity.0={plugin: opacity_grey, kappa: 0.1 cm2/g}"}}) {
      const Errors errors = errors_of(model);
      BOOST_TEST_INFO_SCOPE(method << ", " << model.back());
      BOOST_TEST(errors.actual > 0.05);
      BOOST_TEST(errors.actual < 3 * errors.estimated);
      BOOST_TEST(errors.estimated < 2 * errors.actual);
      BOOST_TEST(contains(errors.warnings, {"the spectra may be off by", "geometry.cells above 30"}));
      BOOST_TEST(errors.observers_over_mean == 1.0, tolerance(0.02));
    }
  }
}

BOOST_AUTO_TEST_CASE(resolved_gas_has_a_small_error_and_no_warning) {
  for (const char* geometry : {"geometry.cells=30", "geometry={plugin: geometry_spherical, points: [33, 3, 5]}"}) {
    const Errors errors = errors_of({geometry, "opacity.0.tau_max=0.5", "opacity.0.epsilon=0.3"});
    BOOST_TEST_INFO_SCOPE(geometry);
    BOOST_TEST(errors.actual < 0.01);
    BOOST_TEST(errors.estimated < 0.02);
    BOOST_TEST(errors.warnings == "");
  }
}

BOOST_AUTO_TEST_CASE(a_grid_with_no_coarser_twin_has_an_unknown_error) {
  const Errors errors = errors_of({"geometry.cells=2"});
  BOOST_TEST(std::isnan(errors.estimated));
  BOOST_TEST(contains(errors.warnings, {"too coarse to estimate"}));
}

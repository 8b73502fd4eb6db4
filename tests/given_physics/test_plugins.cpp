// opacity_grey, atom_twolevel and source_thermal.
#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>

#include "support/support.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

const std::string shell = R"(
model: {plugin: model_shell, r_inner: 2e14 cm, r_outer: 1e15 cm, v_outer: 10000 km/s, density: 1e-13 g/cm3}
geometry: {plugin: geometry_spherical, points: [9, 1, 1]}
opacity: [{plugin: opacity_grey, tau_min: 0.5, tau_max: 10.5, exponent: 2, epsilon: 0.25}]
source: {plugin: source_thermal, temperature: 5000 K}
inner_boundary: {type: diffusion}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 4000 A, max: 6000 A, count: 3}
observers: {sphere: 1}
)";
const Overrides coreless{"model.r_inner=0 cm", "inner_boundary=null"};
const std::string line = "{plugin: atom_twolevel, wavelength: 5000 A, doppler_width: 300 km/s";

Overrides plus(Overrides overrides, const std::string& more) {
  overrides.push_back(more);
  return overrides;
}

double radial_depth(Prepared& problem) {
  const std::vector<float> extinction = problem.medium().continuum(5e-5);
  const std::vector<double>& edges = problem.gas().grid.axes[0].edges;
  double depth = 0;
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    depth += extinction[node] * (edges[node + 1] - edges[node]);
  }
  return depth;
}

std::string table_source(const TempFolder& folder, const std::string& text) {
  return "source={plugin: source_thermal, temperature_table: '" + folder.write("table.txt", text).string() + "'}";
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_power_law_has_the_depth_asked_for) {
  for (const std::string exponent : {"-2", "0", "1", "1.000000001", "2", "7"}) {
    Prepared problem(shell, {"opacity.0.exponent=" + exponent});
    BOOST_TEST(radial_depth(problem) == 10, tolerance(0.001));
    BOOST_TEST(problem.opacity().grey_estimate(3e14, 0) / problem.opacity().grey_estimate(6e14, 0) ==
                   std::pow(2, std::stod(exponent)),
               tolerance(1e-12));
    BOOST_TEST(problem.opacity().grey_estimate(1e14, 0) == problem.opacity().grey_estimate(2e14, 0));
    BOOST_TEST(problem.opacity().surface_depth() == 0.5);
  }
  Prepared cusp(shell, plus(coreless, "opacity.0.exponent=0.5"));
  BOOST_TEST(cusp.opacity().grey_estimate(0.25e15, 0) == 1e-14, tolerance(1e-12));
  const std::vector<float> extinction = cusp.medium().continuum(5e-5);
  BOOST_TEST((extinction[0] > extinction[1] && extinction[0] < 10 * extinction[1]));
}

BOOST_AUTO_TEST_CASE(epsilon_splits_the_extinction_per_gram) {
  Prepared problem(shell, {"opacity=[{plugin: opacity_grey, kappa: 0.2 cm2/g, epsilon: 0.25}]"});
  std::vector<float> absorption(2);
  std::vector<float> scattering(2);
  problem.medium().tabulate({-10, 0.5, 2});
  problem.medium().opacity({3, 1}, {absorption, scattering});
  BOOST_TEST(absorption[1] == 0.5e-14F, tolerance(1e-6F));
  BOOST_TEST(scattering[0] == 1.5e-14F, tolerance(1e-6F));
  BOOST_TEST(std::isinf(problem.medium().resolution()));
}

BOOST_AUTO_TEST_CASE(a_grey_opacity_refuses_what_makes_no_sense) {
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity.0.kappa=1 cm2/g"}), "contradicts kappa");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity.0.tau_max=null"}), "tau_max or kappa");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity.0.tau_max=0.5"}), "above tau_min");
  AFFRAY_CHECK_REFUSED(Prepared(shell, plus(coreless, "opacity.0.exponent=1")), "exponent", "infinite");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"model.density=null", "opacity=[{plugin: opacity_grey, kappa: 1 cm2/g}]"}),
                       "no density");
}

BOOST_AUTO_TEST_CASE(a_line_scales_with_the_continuum_or_the_density) {
  Prepared problem(shell, {"opacity=[" + line + ", strength: 40, epsilon: 0.1}, {plugin: opacity_grey, tau_max: 8}, " +
                           line + ", kappa: 3 cm2/g}]"});
  const std::vector<RedistributedLine>& lines = problem.medium().lines();
  BOOST_TEST_REQUIRE(lines.size() == 2);
  BOOST_TEST(lines[0].wavelength == 5e-5, tolerance(1e-12));
  BOOST_TEST(lines[0].width == 300 / 299792.458, tolerance(1e-12));
  BOOST_TEST(lines[0].epsilon == 0.1);
  BOOST_TEST(lines[0].extinction[4] == 40e-14F, tolerance(1e-5F));
  BOOST_TEST(lines[1].extinction[4] == 3e-13F, tolerance(1e-5F));
  BOOST_TEST(radial_depth(problem) == 8, tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(a_line_needs_one_measure_of_strength) {
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity=[" + line + ", strength: 40}]"}), "continuum", "kappa");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity=[" + line + "}]"}), "strength or kappa");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"opacity=[" + line + ", strength: 1, kappa: 1 cm2/g}]"}), "contradicts");
}

BOOST_AUTO_TEST_CASE(the_grey_law_follows_the_optical_depth) {
  const Prepared problem(shell, {"source.temperature=grey", "source.t_eff=8000 K"});
  const Gas& gas = problem.gas();
  for (std::size_t node = 0; node < gas.grid.size(); node += 5) {
    const double depth = 0.5 + 2.5 * (1e15 / gas.grid.axes[0].nodes[node] - 1);
    BOOST_TEST(std::pow(gas.temperature[node] / 8000, 4) == 0.75 * (depth + 2.0 / 3), tolerance(1e-5));
  }
}

BOOST_AUTO_TEST_CASE(a_table_is_interpolated_and_held_at_its_ends) {
  const TempFolder folder;
  for (const char* text : {"# km/s K\n3000 9000\n\n8000\t4.0D+03  # the last\n", "v T\r\n8000 4000\r\n3000 9000\r\n"}) {
    const Prepared problem(shell, {table_source(folder, text)});
    const Gas& gas = problem.gas();
    for (std::size_t node = 0; node < gas.grid.size(); node += 5) {
      const double speed = gas.grid.axes[0].nodes[node] / 1e11;
      BOOST_TEST(gas.temperature[node] == 12000 - std::clamp(speed, 3000.0, 8000.0), tolerance(1e-12));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_faulty_table_is_refused_at_its_line) {
  const TempFolder folder;
  const auto read = [&](const std::string& text) { return Prepared(shell, {table_source(folder, text)}); };
  AFFRAY_CHECK_REFUSED(read("1 5000\n2 hot\n"), "table.txt:2", "temperature");
  AFFRAY_CHECK_REFUSED(read("1 5000\n2 4000 3\n"), "table.txt:2", "two columns");
  AFFRAY_CHECK_REFUSED(read("1 5000\n3 4000\n2 3000\n"), "table.txt:3", "out of order");
  AFFRAY_CHECK_REFUSED(read("1 5000\n2 0\n"), "table.txt:2", "not positive");
  AFFRAY_CHECK_REFUSED(read("1e9 5000\n"), "table.txt:1", "between 0 and c");
  AFFRAY_CHECK_REFUSED(read("# nothing\n"), "table.txt", "no rows");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {table_source(folder, "1 5000\n"), "model.v_outer=0 km/s"}), "expands");
}

BOOST_AUTO_TEST_CASE(model_temperatures_extend_into_vacuum) {
  const Prepared problem(reference_manifest("lopsided"));
  BOOST_TEST(std::ranges::min(problem.gas().density) == 0);
  BOOST_TEST(std::ranges::min(problem.gas().temperature) > 0);
}

BOOST_AUTO_TEST_CASE(temperatures_come_from_one_place) {
  const TempFolder folder;
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"source.temperature=model"}), "no temperatures");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"source.temperature=grey"}), "needs t_eff");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"source.t_eff=1 K"}), "only with temperature: grey");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {"source.temperature=null"}), "temperature or temperature_table");
  AFFRAY_CHECK_REFUSED(Prepared(shell, {table_source(folder, "1 5000\n"), "source.temperature=1 K"}), "contradicts");
}

// Light curves against answers that are found another way.
#include <fmt/core.h>

#include <boost/math/quadrature/gauss.hpp>
#include <sstream>

#include "affray/decay.hpp"
#include "curves.hpp"

namespace affray::test {
namespace {

using Gauss = boost::math::quadrature::gauss<double, 30>;

/// A uniform ball at 1 d, with the radiation temperature 10⁵ K.
struct Ball {
  double beta;
  double density;
  double kappa;

  std::string table() const {
    return fmt::format("time: 1 d\nvelocity [km/s],density [g/cm3],temperature [K],Si\n{},{},1e5,1\n",
                       beta * cgs::speed_of_light / cgs::kilometre, density);
  }
  std::string manifest() const {
    return fmt::format(R"(
model: {{plugin: model_file, path: ball.csv}}
geometry: {{plugin: geometry_cartesian, cells: 16}}
opacity: [{{plugin: opacity_grey, kappa: {} cm2/g, epsilon: 1}}]
source: {{plugin: source_equilibrium}}
solver: {{plugin: transfer_affine3d, directions: 24}}
wavelengths: {{min: 4000 A, max: 8000 A, count: 4}}
observers: [{{theta: 50 deg, phi: 20 deg}}]
)",
                       kappa);
  }
  double radius() const { return beta * cgs::speed_of_light * cgs::day; }
  double volume() const { return 4 * pi / 3 * std::pow(radius(), 3); }
};

void write(const TempFolder& folder, const Ball& ball, const std::string& more) {
  folder.write("ball.csv", ball.table());
  folder.write("m.yaml", ball.manifest() + more);
}

}  // namespace

// The modes sin(nπx)/x of a uniform ball decay as exp(−n²(t² − t₀²)/2T²), with T² = 3κρ₀R₀²t₀/π²c (Arnett 1980).
BOOST_FIXTURE_TEST_CASE(shock_heat_diffuses_out_as_arnett_found, Curves) {
  const Ball ball{0.005, 1e-6, 0.2};
  write(folder, ball, "times: [40 d, 60 d, 90 d]\nlight_curve: {starting_energy: model, step: 0.1}\n");
  run("r.h5", in_1d + " --set solver.points=33");
  const double energy = 4 * cgs::stefan_boltzmann / cgs::speed_of_light * 1e20 * ball.volume();
  const double decay_squared =
      3 * ball.kappa * ball.density * ball.radius() * ball.radius() * cgs::day / (pi * pi * cgs::speed_of_light);
  std::vector<double> expected;
  for (const double day : read("r.h5", "light_curve/time")) {
    double modes = 0;
    for (int n = 1; n < 100; ++n) {
      modes += std::exp(-n * n * (day * day - 1) * cgs::day * cgs::day / (2 * decay_squared));
    }
    expected.push_back(6 / (pi * pi) * energy * cgs::day / decay_squared * modes);
  }
  BOOST_TEST(largest_difference(read("r.h5", "light_curve/mean"), expected) < 0.02);
}

// Its cells are a thousand free paths across, and border on empty ones.
BOOST_FIXTURE_TEST_CASE(the_sharp_surface_of_an_opaque_ball_settles_in_cubic_cells, Curves) {
  write(folder, {0.033, 1e-9, 0.1}, "times: [1.5 d]\nlight_curve: {starting_energy: model}\n");
  run("r.h5", " --set source.max_passes=12");
  BOOST_TEST(std::ranges::max(read("r.h5", "convergence/source_error")) < 0.005);
}

// Thin gas of comoving power P(τ) shows P(T/f)/f⁴, with f = γ(1 − n·β). Without light-travel time or any one factor of
// γ this would be off by 3% or more.
BOOST_FIXTURE_TEST_CASE(thin_gas_shows_its_heating_with_the_exact_delay, Curves) {
  const Ball ball{0.3, 1e-16, 0.1};
  folder.write("power.csv", "time [d],power [erg/s/g]\n0.001,1e14\n1000,1e8\n");
  write(folder, ball,
        "times: [10 d]\nheating: [{plugin: heating_table, path: power.csv}]\nlight_curve: {start: 4 d}\n");
  const auto shell = [&](double beta) {
    const double gamma = 1 / std::sqrt(1 - beta * beta);
    const double seen = Gauss::integrate([&](double mu) { return std::pow(gamma * (1 - beta * mu), -3) / 2; }, -1, 1);
    return 3 * beta * beta / std::pow(ball.beta, 3) * gamma * seen;
  };
  const double expected = 1e10 * ball.density * ball.volume() * Gauss::integrate(shell, 0, ball.beta);
  for (const auto& [solver, tolerance] : {std::pair{in_1d, 3e-3}, {"", 5e-3}}) {
    run("r.h5", solver);
    BOOST_TEST(read("r.h5", "light_curve/mean")[0] == expected, boost::test_tools::tolerance(tolerance));
    BOOST_TEST(read("r.h5", "light_curve/luminosity")[0] == expected, boost::test_tools::tolerance(tolerance));
  }
}

// On grids far coarser than the references', to be quick. The observers of the first differ threefold.
BOOST_FIXTURE_TEST_CASE(the_march_follows_monte_carlo_curves, Curves) {
  for (const auto& [name, tolerance] : {std::pair<std::string, double>{"curve", 0.16}, {"fast-sphere", 0.07}}) {
    const Exit exit =
        affray(fmt::format("run '{}' -o r.h5 --set geometry.cells=16 --set light_curve.step=0.2"
                           " --set solver.plugin=transfer_affine3d --set source.tolerance=0.02",
                           reference_path(name + ".yaml").string()));
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
    const std::vector<double> found = read("r.h5", "light_curve/luminosity");
    std::istringstream table(read_file(reference_path(name + ".tsv")));
    std::vector<double> expected;
    for (std::string quantity, index, day, value, sigma; table >> quantity >> index >> day >> value >> sigma;) {
      if (quantity == "curve" && expected.size() < found.size()) {
        expected.push_back(std::stod(value));
      }
    }
    BOOST_TEST_INFO(name);
    BOOST_TEST(largest_difference(found, expected) < tolerance);
  }
}

// The model stands at 19 d, so its decays are undone for the earlier times.
BOOST_FIXTURE_TEST_CASE(the_deposition_follows_the_decays, Curves) {
  folder.write("m.yaml", R"(
model: {plugin: model_toy_ia, nickel_mass: 0.5 Msun}
geometry: {plugin: geometry_cartesian}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}]
source: {plugin: source_equilibrium, gamma_opacity: 1e6 cm2/g}
solver: {plugin: transfer_cmf1d, points: 30}
wavelengths: {min: 4000 A, max: 8000 A, count: 4}
times: [5 d, 19 d, 40 d]
)");
  run("r.h5");
  std::vector<double> expected;
  for (const double day : {5, 19, 40}) {
    // Nadyozhin (1994), who has the mean lives 8.8 and 111.3 d.
    expected.push_back(0.5 * (6.45e43 * std::exp(-day / 8.8) + 1.45e43 * std::exp(-day / 111.3)));
  }
  BOOST_TEST(largest_difference(read("r.h5", "light_curve/deposition"), expected) < 0.02);
  BOOST_TEST(std::abs(read("r.h5", "budget/energy_imbalance")[0]) < 4e-3);
}

BOOST_FIXTURE_TEST_CASE(the_answer_does_not_depend_on_what_is_asked_for, Curves) {
  folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian}
opacity: [{plugin: opacity_lte, resolution: 1500 km/s}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 24}
wavelengths: {min: 4000 A, max: 8000 A, count: 3}
times: [15 d]
light_curve: {step: 0.15}
)");
  run("narrow.h5");
  run("wide.h5", " --set 'times=[3 d, 15 d, 20 d]' --set 'wavelengths={min: 250 A, max: 128000 A, count: 19}'");
  const std::vector<double> wide = read("wide.h5", "light_curve/mean_spectra");
  BOOST_TEST(largest_difference({&wide[19 + 8], &wide[19 + 11]}, read("narrow.h5", "light_curve/mean_spectra")) < 5e-3);
  BOOST_TEST(read("wide.h5", "light_curve/mean")[1] == read("narrow.h5", "light_curve/mean")[0],
             boost::test_tools::tolerance(3e-3));
}

// The solvers share no transport code. A two-level line, lit by a grey continuum, takes part as a plain one.
BOOST_FIXTURE_TEST_CASE(both_solvers_give_a_line_the_same_profile, Curves) {
  folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 18}
opacity:
  - {plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}
  - {plugin: atom_twolevel, wavelength: 6000 A, doppler_width: 1500 km/s, strength: 300, epsilon: 0}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_affine3d, directions: 12}
wavelengths: {min: 5300 A, max: 6500 A, count: 13}
times: [25 d]
light_curve: {step: 0.16, start: 10 d}
)");
  run("3d.h5");
  run("1d.h5", in_1d);
  const std::vector<double> profile = read("1d.h5", "light_curve/spectra");
  BOOST_TEST(std::ranges::min(profile) < 0.3 * profile.back());
  BOOST_TEST(difference("3d.h5", "1d.h5", "light_curve/spectra") < 0.09);
}

// Early on the built-in ions are stripped, and have no lines left.
BOOST_FIXTURE_TEST_CASE(gas_that_cannot_emit_its_heat_is_reported, Curves) {
  const Exit exit = affray(
      "run m.yaml -o r.h5 --set 'model={plugin: model_toy_ia}' --set 'times=[3 d]'"
      " --set opacity.0.continuum_absorption=false --set light_curve.start=auto" +
      in_1d + " --set solver.points=12");
  BOOST_TEST(exit.status == 3);
  BOOST_TEST(contains(exit.log, {"cannot emit its heat", "continuum"}));
}

BOOST_FIXTURE_TEST_CASE(the_kilonova_example_is_as_bright_as_at2017gfo, Curves) {
  const Exit exit = affray("run '" AFFRAY_EXAMPLES "/kilonova.yaml' -o r.h5 --set 'times=[1 d, 4.5 d]'");
  BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
  // Waxman et al. (2018). The model is no fit.
  BOOST_TEST(largest_difference(read("r.h5", "light_curve/mean"), {6.15e41, 1.2e41}) < 0.35);
  BOOST_TEST(std::abs(read("r.h5", "budget/energy_imbalance")[0]) < 4e-3);
}

BOOST_FIXTURE_TEST_CASE(the_w7_example_peaks_like_sn_2011fe, Curves, *needs_data()) {
  // Coarsely, to be quick.
  const Exit exit = affray(fmt::format(
      "run '{}/with-data/w7-curve.yaml' -o r.h5 --set model.path='{}' --set opacity.0.atomic_data='{}'"
      " --set 'opacity.0.resolution=1500 km/s' --set 'times=[17 d]' --set solver.points=17 --set light_curve.step=0.2",
      AFFRAY_EXAMPLES, data_path("supernu/input.str_r64").string(), data_path("atomic/kurucz_supernu").string()));
  BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
  // Pereira et al. (2013).
  BOOST_TEST(read("r.h5", "light_curve/mean")[0] == 1.17e43, boost::test_tools::tolerance(0.27));
}

}  // namespace affray::test

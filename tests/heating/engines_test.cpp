// The magnetar and the r-process.
#include <sstream>

#include "heating/heated_gas.hpp"

namespace affray::test {
namespace {

const std::string magnetar = "{plugin: heating_magnetar, period: 10 ms, field_gauss: 1e14}";

/// For that star, Kasen & Bildsten round the energy to 2e50 erg and the time to 1.3 years.
double spin_down_power(double time) {
  constexpr double energy = 1.9739e50;
  constexpr double spin_down_time = 4.095e7;
  return energy * spin_down_time / std::pow(spin_down_time + time, 2);
}

/// A uniform ball of this mass and root-mean-square velocity.
Gas kilonova(double solar_masses, double beta, double days) {
  const double surface = beta * std::sqrt(5.0 / 3);
  const double radius = surface * cgs::speed_of_light * days * cgs::day;
  std::ostringstream model;
  model << "model={plugin: model_shell, r_inner: 0 cm, r_outer: " << radius << " cm, v_outer: " << surface
        << " c, density: " << solar_masses * cgs::solar_mass / (4 * pi / 3 * std::pow(radius, 3)) << " g/cm3}";
  return ball_gas({model.str(), "geometry.points=[201, 1, 1]"});
}

double thermalised(double solar_masses, double beta, double days) {
  const Gas gas = kilonova(solar_masses, beta, days);
  return integral(gas, deposit("{plugin: heating_rprocess}", gas)) / released("{plugin: heating_rprocess}", gas);
}

BOOST_AUTO_TEST_CASE(a_magnetar_heated_ball_has_its_analytic_luminosity_and_temperatures) {
  // At 100 km/s the expansion takes 0.2% of the light. The heated tenth of the mass ends at 0.46 of the radius.
  for (const char* solver : {"solver.points=60", "solver={plugin: transfer_affine3d}"}) {
    BOOST_TEST_INFO_SCOPE(solver);
    const Run run =
        run_text(ball, {"heating=[" + magnetar + "]", "model.v_outer=100 km/s", solver, "geometry.points=[41, 3, 4]",
                        "wavelengths.max=500000 A", "source.tolerance=0.001"});
    BOOST_TEST(run.solution.converged);
    const double expected = spin_down_power(1e8);
    const std::vector<double>& wavelengths = run.request.wavelengths;
    double luminosity = 0;
    for (std::size_t w = 0; w < wavelengths.size(); ++w) {
      luminosity += run.luminosity(0, w) * wavelengths[w] * std::log(wavelengths[1] / wavelengths[0]);
    }
    BOOST_TEST(std::abs(luminosity / expected - 1) < 0.007);

    // Between the heated part and the surface the light diffuses: d(σT⁴)/d(1/r) = 3χL/16π.
    const auto node_at = [&](double x) {
      std::size_t node = 0;
      while (norm(run.gas.grid.position(node)) < x * ball_radius) {
        ++node;
      }
      return std::pair{1 / norm(run.gas.grid.position(node)),
                       cgs::stefan_boltzmann * std::pow(run.gas.temperature[node], 4)};
    };
    const auto [inner, inner_flux] = node_at(0.59);
    const auto [outer, outer_flux] = node_at(0.79);
    const double slope = (inner_flux - outer_flux) / (inner - outer);
    BOOST_TEST(std::abs(slope / (3 * 0.1 * ball_density * expected / (16 * pi)) - 1) < 0.02);
  }
}

BOOST_AUTO_TEST_CASE(a_magnetar_heats_the_innermost_mass_evenly_on_any_grid) {
  const std::string engine =
      "{plugin: heating_magnetar, initial_power: 9e43 erg/s, spin_down_time: 5e6 s, mass_fraction: 0.125}";
  for (const std::string& geometry : {in_cubes, std::string("geometry.points=[40, 3, 4]")}) {
    const Gas gas = ball_gas({geometry, "model.v_outer=1000 km/s"});
    const std::vector<double> power = deposit(engine, gas);
    BOOST_TEST(integral(gas, power) == 1e43, tolerance(1e-10));
    double worst = 0;
    for (std::size_t node = 0; node < power.size(); ++node) {
      if (const double x = norm(gas.grid.position(node)) / ball_radius; std::abs(x - 0.5) > 0.04) {
        worst = std::max(worst, std::abs(power[node] * 0.125 * ball_volume / 1e43 - (x < 0.5 ? 1 : 0)));
      }
    }
    BOOST_TEST(worst < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(the_heatings_of_a_list_add_up) {
  const Run run = run_text(
      ball, {"heating=[" + magnetar + ", {plugin: heating_decay, gamma_opacity: 1e6 cm2/g}]", "source.tolerance=0.5"});
  BOOST_TEST(run.statistic("heating") == spin_down_power(1e15 / 6e8) + 6.72e9 * ball_density * ball_volume,
             tolerance(0.001));
}

BOOST_AUTO_TEST_CASE(the_r_process_follows_its_power_law) {
  for (const double days : {0.1, 1.0, 100.0}) {
    const Gas gas = kilonova(0.01, 0.2, days);
    const double power = integral(gas, deposit("{plugin: heating_rprocess, thermalisation: 0.5, scale: 0.2}", gas));
    BOOST_TEST(power / integral(gas, gas.density) == 0.1 * 1.9593e10 * std::pow(days, -1.3), tolerance(3e-4));
  }
}

BOOST_AUTO_TEST_CASE(thermalisation_follows_the_published_fit_and_the_density_beyond_it) {
  const auto fit = [](double a, double b, double d, double days) {
    const double x = 2 * b * std::pow(days, d);
    return 0.36 * (std::exp(-a * days) + std::log(1 + x) / x);
  };
  BOOST_TEST(thermalised(0.005, 0.2, 2) == fit(1.90, 0.28, 1.21, 2), tolerance(1e-5));
  BOOST_TEST(thermalised(0.05, 0.1, 10) == fit(0.27, 0.10, 0.60, 10), tolerance(1e-5));
  BOOST_TEST(thermalised(0.001, 0.3, 0.3) == fit(8.16, 1.19, 1.52, 0.3), tolerance(1e-5));
  BOOST_TEST(thermalised(0.01, std::sqrt(0.06), 3) ==
                 fit(std::sqrt(1.31 * 2.19), std::sqrt(0.21 * 0.31), std::sqrt(1.13 * 1.32), 3),
             tolerance(1e-5));
  // Four times the mass and a quarter of the velocity take 16 times as long.
  BOOST_TEST(thermalised(0.2, 0.025, 80) == fit(0.27, 0.10, 0.60, 5), tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(engines_refuse_what_they_cannot_heat) {
  for (const std::string& entry : {magnetar, std::string("{plugin: heating_rprocess}")}) {
    const std::string list = "heating=[" + entry + "]";
    AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "model.v_outer=0 km/s"}), "heating.0", "static");
    AFFRAY_CHECK_REFUSED(deposit(entry, {.model = {.time = 1, .has_density = false}}), "needs a density");
  }
  const std::string list = "heating=[" + magnetar + "]";
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.spin_down_time=3 d"}), "heating.0.spin_down_time", "follows");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.period=null"}), "heating.0", "give period and field_gauss");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.period=5 d"}), "heating.0.period", "0.3 ms");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.field_gauss=2"}), "heating.0.field_gauss");
}

}  // namespace
}  // namespace affray::test

#include <algorithm>
#include <sstream>

#include "heating/heated_gas.hpp"

namespace affray::test {
namespace {

std::string decays(double gamma_opacity) {
  std::ostringstream entry;
  entry << "{plugin: heating_decay, gamma_opacity: " << gamma_opacity << " cm2/g}";
  return entry.str();
}

/// The share of the gamma rays that a uniform ball absorbs, if its radius is `depth` free paths.
double absorbed_in_ball(double depth) {
  const double term = 1 / (2 * depth * depth);
  return 1 - 3 / (4 * depth) * (1 - term + (1 / depth + term) * std::exp(-2 * depth));
}

/// What the ball absorbs over what it emits, at a share `x` of its radius.
double absorbed_at(double depth, double x) {
  constexpr int steps = 1000;
  double escaping = 0;
  for (int i = 0; i < steps; ++i) {
    const double mu = 2 * (i + 0.5) / steps - 1;
    escaping += std::exp(-depth * (std::sqrt(1 - x * x * (1 - mu * mu)) - x * mu)) / steps;
  }
  return 1 - escaping;
}

void check_gamma_rays_in_ball(const std::string& geometry) {
  constexpr double positron_share = 0.120 / 3.749;
  const auto with_positrons = [](double absorbed) { return positron_share + (1 - positron_share) * absorbed; };
  const Gas gas = ball_gas({geometry});
  const double total = released(decays(1), gas);
  for (const double depth : {0.3, 3.0, 30.0}) {
    const std::vector<double> power = deposit(decays(depth / (ball_density * ball_radius)), gas);
    const double total_error = integral(gas, power) / total / with_positrons(absorbed_in_ball(depth)) - 1;
    double worst = 0;
    for (std::size_t node = 0; node < gas.grid.size(); node += gas.grid.size() / 500 + 1) {
      if (const double x = norm(gas.grid.position(node)) / ball_radius; x < 0.9) {
        worst =
            std::max(worst, std::abs(power[node] * ball_volume / total / with_positrons(absorbed_at(depth, x)) - 1));
      }
    }
    BOOST_TEST(std::abs(total_error) < 0.006);
    BOOST_TEST(worst < 0.009);
  }
}

Gas clumpy_supernova(const std::string& geometry) {
  return ball_gas({"model={plugin: model_toy_ia, clump_mass: 0.2 Msun}", geometry});
}

BOOST_AUTO_TEST_CASE(each_nuclide_releases_its_known_power_and_keeps_only_its_positrons_in_clear_gas) {
  struct Nuclide {
    std::string name;
    double half_life_days;
    double mev;  // from the header of the StaNdaRT DDC10 model
    double positron_mev;
  };
  for (const auto& [name, half_life_days, mev, positron_mev] :
       {Nuclide{"Ni56", 6.0749, 1.7183, 0}, Nuclide{"Co56", 77.233, 3.7489, 0.19 * 0.63},
        Nuclide{"Fe52", 0.34479, 0.9421, 0.565 * 0.34}, Nuclide{"Mn52", 0.01472, 3.5604, 0.96 * 1.17},
        Nuclide{"Cr48", 0.89833, 0.434, 0}, Nuclide{"V48", 15.9735, 3.0553, 0.499 * 0.29}}) {
    BOOST_TEST_INFO_SCOPE(name);
    const Gas gas = ball_gas({"model.composition=[" + name + " 1]"});
    const double atoms = ball_density * ball_volume * 6.022e23 / std::stod(name.substr(name.size() - 2));
    const double per_mev = 1.6022e-6 * atoms * std::log(2) / (half_life_days * 86400);
    BOOST_TEST(released(decays(1e-12), gas) / per_mev == mev, tolerance(3e-4));
    BOOST_TEST(std::abs(integral(gas, deposit(decays(1e-12), gas)) / per_mev - positron_mev) < 2e-4 * mev);
  }
}

BOOST_AUTO_TEST_CASE(gamma_rays_match_the_uniform_sphere_on_a_radial_grid) {
  check_gamma_rays_in_ball("geometry.points=[101, 1, 1]");
}

BOOST_AUTO_TEST_CASE(gamma_rays_match_the_uniform_sphere_on_a_spherical_grid) {
  check_gamma_rays_in_ball("geometry.points=[41, 4, 5]");
}

BOOST_AUTO_TEST_CASE(gamma_rays_match_the_uniform_sphere_on_a_cartesian_grid) { check_gamma_rays_in_ball(in_cubes); }

BOOST_AUTO_TEST_CASE(both_grids_agree_on_where_a_clump_heats) {
  const auto centre_of_heat = [](const std::string& geometry) {
    const Gas gas = clumpy_supernova(geometry);
    const std::vector<double> power = deposit(decays(0.01), gas);
    const double total = integral(gas, power);
    Vec3 centre;
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      centre = centre + power[node] * gas.volume[node] / total * gas.grid.position(node);
    }
    return std::pair{centre, total};
  };
  const auto [cubes_centre, cubes_total] = centre_of_heat(in_cubes);
  const auto [shells_centre, shells_total] =
      centre_of_heat("geometry={plugin: geometry_spherical, points: [25, 10, 16]}");
  BOOST_TEST(std::abs(cubes_total / shells_total - 1) < 0.01);
  BOOST_TEST(norm(cubes_centre - shells_centre) / norm(cubes_centre) < 0.004);
}

BOOST_AUTO_TEST_CASE(equal_and_unequal_cells_agree_from_clear_to_opaque_gas) {
  // One axis is stretched, so that it cannot be taken for another.
  Gas gas = clumpy_supernova("geometry={plugin: geometry_cartesian, cells: 16}");
  for (double& edge : gas.grid.axes[1].edges) {
    edge *= 1.5;
  }
  Gas unequal = gas;
  unequal.grid.axes[0].edges[3] *= 1 + 1e-6;
  for (const double opacity : {1e-6, 0.003, 0.03, 1.0}) {
    std::vector<double> difference = deposit(decays(opacity), gas);
    const std::vector<double> expected = deposit(decays(opacity), unequal);
    BOOST_TEST(std::abs(integral(gas, difference) / integral(gas, expected) - 1) < 5e-4);
    std::ranges::transform(difference, expected, difference.begin(),
                           [](double a, double b) { return std::abs(a - b); });
    BOOST_TEST(integral(gas, difference) / integral(gas, expected) < 0.007);
  }
}

BOOST_AUTO_TEST_CASE(a_core_shades_the_gamma_rays_alike_on_both_grids) {
  const auto absorbed = [](const std::string& geometry) {
    const Gas gas =
        ball_gas({geometry, "model.r_inner=6e14 cm", "inner_boundary={type: blackbody, temperature: 1e4 K}"});
    return integral(gas, deposit(decays(0.03), gas));
  };
  BOOST_TEST(std::abs(absorbed(in_cubes) / absorbed("geometry.points=[41, 1, 1]") - 1) < 0.009);
}

BOOST_AUTO_TEST_CASE(opaque_gas_keeps_its_gamma_rays_where_they_are_made) {
  for (const char* geometry : {"geometry={plugin: geometry_cartesian, cells: 12}", "geometry.points=[21, 3, 4]"}) {
    const Gas gas = clumpy_supernova(geometry);
    const std::vector<double> local = deposit(decays(1e6), gas);
    BOOST_TEST(integral(gas, local) == released(decays(1), gas), tolerance(1e-12));
    // Transport tends to that limit, and overshoots nowhere.
    for (const double opacity : {1e1, 1e2, 1e3}) {
      std::vector<double> moved = deposit(decays(opacity), gas);
      BOOST_TEST(std::ranges::min(moved) >= 0);
      std::ranges::transform(moved, local, moved.begin(), [](double a, double b) { return std::abs(a - b); });
      BOOST_TEST(opacity * integral(gas, moved) / integral(gas, local) < 0.012);
    }
  }
}

BOOST_AUTO_TEST_CASE(without_a_list_only_the_nickel_chain_heats_under_the_keys_of_the_source) {
  const auto heating = [](const Overrides& more) {
    Overrides overrides{"model.composition=[Co56 0.5, V48 0.5]", "source.tolerance=0.5"};
    overrides.insert(overrides.end(), more.begin(), more.end());
    return run_text(ball, overrides);
  };
  const Run usual = heating({"source.gamma_opacity=0.01 cm2/g"});
  const double cobalt = 0.5 * 6.72e9 * ball_density * ball_volume;
  BOOST_TEST(usual.statistic("heating") == cobalt * (0.032 + 0.968 * absorbed_in_ball(1)), tolerance(0.002));
  BOOST_TEST(usual.field("decay_deposition") == usual.field("deposition"));
  BOOST_TEST(
      heating({"heating=[{plugin: heating_decay, chains: [Ni56], gamma_opacity: 0.01 cm2/g}]"}).field("deposition") ==
      usual.field("deposition"));
  const double vanadium = 0.5 * 3.088e10 * ball_density * ball_volume;
  BOOST_TEST(heating({"heating=[" + decays(1e6) + "]"}).statistic("heating") == cobalt + vanadium, tolerance(0.002));
}

BOOST_AUTO_TEST_CASE(contradictions_of_the_list_and_unknown_chains_are_refused) {
  const std::string list = "heating=[{plugin: heating_decay}]";
  BOOST_CHECK_NO_THROW(Prepared(ball, {list, "source.gamma_opacity=0.003 m2/kg", "source.decay_heating=true"}));
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "source.gamma_opacity=1 cm2/g"}), "source.gamma_opacity", "move it");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "source.decay_heating=false"}), "source.decay_heating", "contradicts");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.chains=[Cr48]"}), "nothing heats", "the list 'heating'");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.chains=[Co56]"}), "heating.0.chains", "Ni56, Fe52 or Cr48");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {list, "heating.0.chains=[Ni56, ni56]"}), "twice");
}

}  // namespace
}  // namespace affray::test

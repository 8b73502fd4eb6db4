#include <numeric>

#include "affray/decay.hpp"
#include "grid/grids.hpp"

namespace affray::test {
namespace {

std::unique_ptr<Model> shell(const std::string& keys) {
  return create_plugin<Model>("{plugin: model_shell, r_outer: 2e15 cm, " + keys + "}");
}

std::unique_ptr<Model> toy(const std::string& keys = "") {
  return create_plugin<Model>("{plugin: model_toy_ia, " + keys + "}");
}

BOOST_AUTO_TEST_CASE(decay_solves_its_rate_equations) {
  double nickel = 1;
  double cobalt = 0;
  for (int second = 0; second < 20 * cgs::day; ++second) {
    const double decayed = nickel * std::log(2.0) / (6.075 * cgs::day);
    cobalt += decayed - cobalt * std::log(2.0) / (77.236 * cgs::day);
    nickel -= decayed;
  }
  BOOST_TEST(nickel56_chain.after(20 * cgs::day).parent_left == nickel, tolerance(1e-5));
  BOOST_TEST(nickel56_chain.after(20 * cgs::day).parent_as_daughter == cobalt, tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(a_shell_has_its_time_density_and_composition) {
  const auto model =
      shell("r_inner: 1e15 cm, v_outer: 20000 km/s, density: 1e-12 g/cm3, exponent: 2, composition: [H 0.75, he 0.25]");
  BOOST_TEST(model->info().time == 1e6, tolerance(1e-12));
  BOOST_TEST(*model->info().mass == 4 * pi * 1e33, tolerance(1e-12));
  const Sample gas(*model, {0, 12500, 0});
  BOOST_TEST(gas.density / 1e-12 == 0.64, tolerance(1e-12));
  BOOST_TEST(gas.fraction("He") == 0.25);
  BOOST_TEST(Sample(*model, {9000, 0, 0}).density == 0);
  BOOST_TEST(std::isinf(shell("r_inner: 0 cm, v_outer: 0 km/s")->info().time));

  const auto cusp = shell("r_inner: 0 cm, v_outer: 0.1 c, mass: 1 Msun, exponent: 2.5");
  BOOST_TEST(grid_masses(map_onto_grid(*cusp, cubic_grid(cusp->info(), 9))).total == cgs::solar_mass, tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(impossible_shells_are_refused) {
  const std::string ball = "r_inner: 0 cm, v_outer: 0.1 c, ";
  AFFRAY_CHECK_REFUSED(shell("r_inner: 0 cm, v_outer: 1 c"), "v_outer");
  AFFRAY_CHECK_REFUSED(shell("r_inner: 2e15 cm, v_outer: 0.1 c"), "r_inner", "below r_outer");
  AFFRAY_CHECK_REFUSED(shell(ball + "density: -1 g/cm3"), "density");
  AFFRAY_CHECK_REFUSED(shell(ball + "density: 1 g/cm3, mass: 1 Msun"), "contradicts");
  AFFRAY_CHECK_REFUSED(shell(ball + "exponent: 1"), "exponent", "mass or a density");
  AFFRAY_CHECK_REFUSED(shell(ball + "mass: 1 Msun, exponent: 3"), "exponent");
  AFFRAY_CHECK_REFUSED(shell(ball + "mass: 1 Msun, composition: [Xx 1]"), "Xx 1");
  AFFRAY_CHECK_REFUSED(shell(ball + "mass: 1 Msun, composition: [H 0.5, H 0.5]"), "twice");
}

BOOST_AUTO_TEST_CASE(the_toy_supernova_has_the_masses_and_energy_asked_for) {
  for (const std::string shape :
       {"", "stable_iron_mass: 0 Msun", "axis_ratios: [1, 0.8, 1.4]", "clump_mass: 0.05 Msun",
        "axis_ratios: [1, 1, 0.7], clump_mass: 0.2 Msun, clump_velocity: [5000 km/s, 0 km/s, 0 km/s]"}) {
    const auto model = toy("epoch: 6.075 d, mass: 1.2 Msun, nickel_mass: 0.5 Msun, kinetic_energy_foe: 1.1, " + shape);
    const Gas gas = map_onto_grid(*model, spherical_grid(model->info(), 80, 8, 12));
    BOOST_TEST(grid_masses(gas).total == 1.2 * cgs::solar_mass, tolerance(1e-4));
    BOOST_TEST(grid_masses(gas).nickel56 == 0.25 * cgs::solar_mass, tolerance(1.5e-4));
    BOOST_TEST(*model->info().nickel56_mass == 0.25 * cgs::solar_mass, tolerance(1e-12));
    double energy = 0;
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      energy += gas.density[node] * gas.volume[node] * std::pow(norm(gas.grid.position(node)) / gas.model.time, 2) / 2;
    }
    BOOST_TEST(energy == 1.1e51, tolerance(3e-4));
  }
}

BOOST_AUTO_TEST_CASE(the_toy_supernova_is_stratified) {
  const auto model = toy();
  for (const auto& [speed, name] : {std::pair{500, "Fe"}, {5000, "Co56"}, {10000, "Si"}, {16000, "O"}}) {
    const Sample gas(*model, {0, 0, 1.0 * speed});
    BOOST_TEST(gas.fraction(name) == std::ranges::max(gas.fractions), name);
  }
  BOOST_TEST(Sample(*model, {24000, 0, 0}).fraction("C") == 0.48, tolerance(1e-6));
  for (int speed = 0; speed < 25000; speed += 250) {
    const Sample gas(*model, {1.0 * speed, 0, 0});
    BOOST_TEST(std::accumulate(gas.fractions.begin(), gas.fractions.end(), 0.0) == 1, tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(the_toy_supernova_has_temperatures_like_those_at_maximum) {
  for (const auto& [speed, temperature] : {std::pair{9000.0, 11000.0}, {13000, 7500}, {20000, 5500}}) {
    BOOST_TEST(Sample(*toy(), {speed, 0, 0}).temperature == temperature, tolerance(0.02));
  }
  const double usual = Sample(*toy(), {9000, 0, 0}).temperature;
  BOOST_TEST(Sample(*toy("nickel_mass: 0.3 Msun"), {9000, 0, 0}).temperature == usual * std::pow(0.5, 0.25),
             tolerance(1e-9));
  BOOST_TEST(Sample(*toy("epoch: 30 d"), {9000, 0, 0}).temperature < 0.75 * usual);
}

BOOST_AUTO_TEST_CASE(a_clump_is_rich_in_nickel_and_heats_its_side) {
  const auto model = toy("clump_mass: 0.05 Msun, clump_velocity: [0 km/s, -12000 km/s, 0 km/s]");
  const Sample inside(*model, {0, -12000, 0});
  const Sample opposite(*model, {0, 12000, 0});
  BOOST_TEST(!model->info().spherical);
  BOOST_TEST(inside.density == opposite.density);
  BOOST_TEST(inside.fraction("Co56") > 0.6);
  BOOST_TEST(opposite.fraction("Co56") < 1e-6);
  BOOST_TEST(Sample(*model, {0, -21000, 0}).temperature > 1.1 * Sample(*model, {0, 21000, 0}).temperature);
}

BOOST_AUTO_TEST_CASE(impossible_toy_supernovae_are_refused) {
  AFFRAY_CHECK_REFUSED(toy("nickel_mass: 1.35 Msun"), "nickel_mass", "exceed");
  AFFRAY_CHECK_REFUSED(toy("kinetic_energy_foe: 1000"), "kinetic_energy_foe", " c");
  AFFRAY_CHECK_REFUSED(toy("clump_mass: 0.7 Msun"), "clump_mass");
  AFFRAY_CHECK_REFUSED(toy("clump_mass: 0.3 Msun, clump_velocity: [24000 km/s, 0 km/s, 0 km/s]"), "too little gas");
}

}  // namespace
}  // namespace affray::test

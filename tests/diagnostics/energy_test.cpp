#include "support/envelope.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

const std::string in_3d = "solver={plugin: transfer_affine3d}";

Run accounted(Overrides overrides) {
  overrides.insert(overrides.begin(), {"energy_account=always", "probes=null", "observers=[]", "solver.points=60"});
  return run_text(envelope, overrides);
}

double imbalance(const Run& run) { return std::abs(run.statistic("energy_imbalance")); }
double surviving(const Run& run) { return run.statistic("energy_emerged") / run.statistic("energy_put_in"); }

}  // namespace

BOOST_AUTO_TEST_SUITE(energy)

BOOST_AUTO_TEST_CASE(a_bare_core_at_rest_gives_its_blackbody_luminosity) {
  const Run run = accounted({"model.v_outer=0 c", "opacity.0.tau_max=1e-6"});
  const double expected = 4 * pi * 16e28 * cgs::stefan_boltzmann * 1e16;
  BOOST_TEST(run.statistic("energy_emerged") == expected, tolerance(0.005));
  BOOST_TEST(run.statistic("energy_put_in") == expected, tolerance(0.005));
  BOOST_TEST(run.statistic("energy_lost_to_expansion") == 0);
}

BOOST_AUTO_TEST_CASE(opaque_cubes_around_a_core_do_not_inflate_its_light) {
  const Run run = run_reference("bulb", {"geometry.cells=16", "opacity.0.tau_max=20", "model.v_outer=9000 km/s",
                                         "observers=[]", "energy_account=always", "solver.method=march"});
  BOOST_TEST(imbalance(run) < 0.02);
}

BOOST_AUTO_TEST_CASE(thin_gas_lets_out_all_that_it_emits) {
  for (const std::string speed : {"0.1", "0.3", "0.8"}) {
    const Run run = accounted({"model.r_inner=0 cm", "inner_boundary=null", "model.v_outer=" + speed + " c",
                               "opacity.0={plugin: opacity_grey, tau_max: 1e-4, epsilon: 1}"});
    // Each volume emits γ times its comoving power.
    const double beta = std::stod(speed);
    const double mean_gamma = 1.5 * (std::asin(beta) - beta * std::sqrt(1 - beta * beta)) / std::pow(beta, 3);
    const double expected = 4 * 1e-19 * cgs::stefan_boltzmann * 1e16 * (4 * pi / 3 * 1e45) * mean_gamma;
    BOOST_TEST(run.statistic("energy_put_in") == expected, tolerance(0.01));
    BOOST_TEST(run.statistic("energy_emerged") == expected, tolerance(0.01));
    // Such light is least like the cone that the account assumes, so this is its worst case.
    const double stated_uncertainty = 0.1 * beta * (1 + beta / (1 - beta * beta));
    BOOST_TEST(std::abs(run.statistic("energy_lost_to_expansion")) / expected < stated_uncertainty);
  }
}

BOOST_AUTO_TEST_CASE(opaque_gas_loses_its_radiation_energy_once_in_an_expansion_time) {
  const Run run = accounted({"model.r_inner=0 cm", "inner_boundary=null", "model.v_outer=0.01 c",
                             "opacity.0={plugin: opacity_grey, tau_max: 3000, epsilon: 1}"});
  // a T⁴ V / t is 4β/3 of the surface's light, which gains 2β/3 from the motion of the surface.
  const double surface = 4 * pi * 1e30 * cgs::stefan_boltzmann * 1e16;
  BOOST_TEST(run.statistic("energy_lost_to_expansion") == (4.0 / 3 - 2.0 / 3) * 0.01 * surface, tolerance(0.03));
  BOOST_TEST(imbalance(run) < 0.002);
}

BOOST_AUTO_TEST_CASE(it_closes_in_a_deep_atmosphere_at_087_c) {
  const Run run =
      run_reference("lte-0.87", {"energy_account=always", "probes=null", "observers=[]",
                                 "solver={plugin: transfer_cmf1d, points: 90, wavelength_step: 4000 km/s}"});
  BOOST_TEST(run.statistic("energy_lost_to_expansion") > 0.4 * run.statistic("energy_put_in"));
  BOOST_TEST(imbalance(run) < 0.01);
}

BOOST_AUTO_TEST_CASE(both_solvers_find_the_same_account) {
  const Run spherical = accounted({"opacity.0.epsilon=0.3", "source.temperature=8000 K"});
  BOOST_TEST(imbalance(spherical) < 0.005);
  for (const Overrides& method : {Overrides{"geometry.cells=20", "solver.method=march"},
                                  {"geometry={plugin: geometry_spherical, points: [33, 5, 5]}"}}) {
    Overrides overrides{"opacity.0.epsilon=0.3", "source.temperature=8000 K", in_3d};
    overrides.insert(overrides.end(), method.begin(), method.end());
    const Run run = accounted(overrides);
    BOOST_TEST(imbalance(run) < 0.02);
    BOOST_TEST(surviving(run) == surviving(spherical), tolerance(0.01));
  }
}

BOOST_AUTO_TEST_CASE(a_narrow_range_does_not_pass_for_all_the_light) {
  const std::string narrow = "wavelengths={min: 5000 A, max: 5500 A, count: 3}";
  const Run whole = accounted({});
  const Run run = accounted({narrow, "energy_account=auto"});
  BOOST_TEST(run.statistic("energy_emerged") == whole.statistic("energy_emerged"), tolerance(1e-3));
  BOOST_TEST(run.statistic("emergent_luminosity") < 0.1 * run.statistic("energy_emerged"));
  BOOST_TEST(run.statistic("energy_max_wavelength") > 30000);

  const Run without = accounted({narrow, "energy_account=never"});
  BOOST_CHECK_THROW(without.statistic("energy_imbalance"), std::out_of_range);
  BOOST_TEST(run.solution.mean_luminosity == without.solution.mean_luminosity, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(an_account_of_a_band_counts_the_light_shifted_through_its_ends) {
  const Run run =
      accounted({"energy_account=auto", "opacity.0.tau_max=20", "wavelengths={min: 2000 A, max: 16000 A, count: 7}"});
  BOOST_TEST(run.statistic("energy_min_wavelength") == 2000, tolerance(1e-9));
  BOOST_TEST(imbalance(run) < 0.01);
}

BOOST_AUTO_TEST_CASE(unsettled_temperatures_show_as_an_imbalance) {
  const Overrides heated{"model={plugin: model_toy_ia}", "inner_boundary=null",
                         "opacity=[{plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}]",
                         "source={plugin: source_equilibrium}", "solver.wavelength_step=4000 km/s"};
  const Run settled = accounted(heated);
  BOOST_TEST(settled.statistic("energy_put_in") == settled.statistic("heating"));
  BOOST_TEST(imbalance(settled) < 0.02);

  Overrides cut_short = heated;
  cut_short.insert(cut_short.end(), {"source.max_passes=1", "source.start_scale=4", "opacity.0.epsilon=1e-4"});
  BOOST_TEST(imbalance(accounted(cut_short)) > 0.1);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

#include <algorithm>
#include <cmath>
#include <numeric>

#include "correction.hpp"
#include "support/support.hpp"

namespace affray::equilibrium {
namespace {

using namespace affray::test;
using boost::test_tools::tolerance;

constexpr double ball_radius = 1e15;

/// A uniform ball of cobalt, of optical depth 10.
const std::string ball = R"(
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 6000 km/s, density: 1e-13 g/cm3,
        composition: [Co56 1]}
geometry: {plugin: geometry_spherical, points: [41, 1, 1]}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 0.3}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 40}
wavelengths: {min: 300 A, max: 100000 A, count: 200}
observers: {sphere: 1}
)";

/// Thin enough to be plane, of optical depth 12 and effective temperature 10,000 K.
const std::string atmosphere = R"(
model: {plugin: model_shell, r_inner: 0.9999e14 cm, r_outer: 1e14 cm, v_outer: 0 km/s}
geometry: {plugin: geometry_spherical, points: [33, 3, 4], spacing: log_tau}
opacity: [{plugin: opacity_grey, tau_min: 0.001, tau_max: 12.001}]
source: {plugin: source_equilibrium, luminosity: 7.12560e40 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 300 A, max: 100000 A, count: 200}
observers: {sphere: 1}
)";

const std::string supernova = R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 16}
opacity: [{plugin: opacity_lte, resolution: 1200 km/s}]
source: {plugin: source_equilibrium, luminosity: 1e43 erg/s}
solver: {plugin: transfer_cmf1d, points: 40}
wavelengths: {min: 500 A, max: 60000 A, resolution: 600 km/s}
observers: {sphere: 1}
)";

const std::string hydrogen_envelope = R"(
model: {plugin: model_shell, r_inner: 8.64e14 cm, r_outer: 2.592e15 cm, v_outer: 15000 km/s, density: 2e-13 g/cm3,
        exponent: 10, composition: [H 0.7, He 0.299, Ca 0.001]}
geometry: {plugin: geometry_spherical, spacing: log_r}
opacity: [{plugin: opacity_lte, resolution: 1200 km/s}]
source: {plugin: source_equilibrium, luminosity: 2e42 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d, points: 40, directions: 40}
wavelengths: {min: 4000 A, max: 7500 A, resolution: 600 km/s}
observers: {sphere: 1}
)";

const std::string given_temperature = "source={plugin: source_thermal, temperature: 1e4 K}";
const std::string in_3d = "solver={plugin: transfer_affine3d}";

/// Hopf's function in the approximation of eight discrete ordinates.
double hopf(double tau) {
  return 0.70692 - 0.08392 * std::exp(-4.45808 * tau) - 0.03619 * std::exp(-1.59178 * tau) -
         0.00946 * std::exp(-1.10319 * tau);
}

void check_hopf_law(const Overrides& overrides) {
  const Run run = run_text(atmosphere, overrides);
  double worst = 0;
  for (std::size_t node = 0; node < run.gas.grid.size(); ++node) {
    const double tau = 12 * std::max(1e14 - norm(run.gas.grid.position(node)), 0.0) / 1e10;
    const double expected = 1e4 * std::pow(0.75 * (tau + hopf(tau)), 0.25);
    worst = std::max(worst, std::abs(run.gas.temperature[node] / expected - 1));
  }
  BOOST_TEST_MESSAGE("worst temperature " << worst);
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(worst < 0.01);
  BOOST_TEST(run.statistic("emergent_luminosity") == 7.1256e40, tolerance(0.01));
}

/// The root mean square, by mass, of the relative difference.
double temperature_difference(const Gas& one, const Gas& other) {
  double mass = 0;
  double sum = 0;
  for (std::size_t node = 0; node < one.grid.size(); ++node) {
    mass += one.density[node] * one.volume[node];
    sum += one.density[node] * one.volume[node] * std::pow(one.temperature[node] / other.temperature[node] - 1, 2);
  }
  return std::sqrt(sum / mass);
}

double integral(const Gas& gas, const std::vector<double>& per_volume) {
  return std::inner_product(per_volume.begin(), per_volume.end(), gas.volume.begin(), 0.0);
}

BOOST_AUTO_TEST_CASE(a_grey_atmosphere_follows_the_hopf_law_in_1d) { check_hopf_law({}); }
BOOST_AUTO_TEST_CASE(a_grey_atmosphere_follows_the_hopf_law_in_3d) { check_hopf_law({in_3d}); }

BOOST_AUTO_TEST_CASE(the_hopf_law_holds_with_scattering_and_in_place_of_a_diffusion_core) {
  check_hopf_law({"opacity.0.epsilon=0.01", "inner_boundary.type=diffusion"});
}

BOOST_AUTO_TEST_CASE(a_core_of_given_temperature_sets_the_luminosity) {
  // A black wall under a depth τ gives the flux σT⁴ / (¾ (τ + 2 q(∞))).
  const Run run = run_text(atmosphere, {"source.luminosity=null", "inner_boundary.temperature=2e4 K"});
  BOOST_TEST(run.statistic("emergent_luminosity") == 16 * 7.1256e40 / (0.75 * (12 + 2 * 0.7104)), tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(a_luminosity_sets_the_temperature_of_the_core) {
  Prepared prepared(atmosphere, {"source.start_scale=2"});
  prepared.run();
  BOOST_TEST(prepared.medium().core().temperature == 1e4 * std::pow(0.75 * (12 + 2 * 0.7104), 0.25), tolerance(0.005));
}

BOOST_AUTO_TEST_CASE(a_ball_at_rest_radiates_what_is_deposited) {
  const Run run = run_text(ball, {"model.v_outer=0 km/s"});
  BOOST_TEST(run.field("heating") == run.field("decay_deposition"));
  BOOST_TEST(run.statistic("emergent_luminosity") == integral(run.gas, run.field("heating")), tolerance(0.01));
}

BOOST_AUTO_TEST_CASE(expansion_takes_its_share_of_the_deposited_power) {
  const Run run = run_text(ball);
  std::vector<double> work = run.field("radiation_temperature");
  for (double& value : work) {
    value = 4 * cgs::stefan_boltzmann * std::pow(value, 4) * run.gas.beta_per_radius();
  }
  const double heating = integral(run.gas, run.field("heating"));
  BOOST_TEST(integral(run.gas, work) > 0.05 * heating);
  BOOST_TEST(run.statistic("emergent_luminosity") + integral(run.gas, work) == heating, tolerance(0.02));
}

BOOST_AUTO_TEST_CASE(half_and_twice_the_starting_temperature_give_the_same_answer) {
  const Run usual = run_text(supernova);
  for (const char* scale : {"source.start_scale=0.5", "source.start_scale=2"}) {
    const Run run = run_text(supernova, {scale});
    BOOST_TEST_MESSAGE(scale << ": " << temperature_difference(run.gas, usual.gas));
    BOOST_TEST(run.solution.converged);
    BOOST_TEST(temperature_difference(run.gas, usual.gas) < 0.005);
    BOOST_TEST(run.statistic("emergent_luminosity") == 1e43, tolerance(0.01));
  }
}

BOOST_AUTO_TEST_CASE(the_start_scale_scales_the_start) {
  BOOST_TEST(Prepared(ball, {"source.start_scale=2"}).gas().temperature[5] == 2 * Prepared(ball).gas().temperature[5],
             tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(a_lopsided_supernova_conserves_energy_in_opaque_cubes) {
  const Run run = run_text(
      supernova, {"solver={plugin: transfer_affine3d, directions: 24, wavelength_step: 1400 km/s}", "geometry.cells=12",
                  "model.clump_mass=0.1 Msun", "source.max_passes=20", "energy_account=always"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(run.statistic("emergent_luminosity") == 1e43, tolerance(0.01));
  BOOST_TEST(std::abs(run.statistic("energy_imbalance")) < 0.05);
}

// The cubes are 60 and 600 free paths across. Some touch the vacuum only at an edge or a corner.
BOOST_AUTO_TEST_CASE(the_sharp_surface_of_an_opaque_ball_settles_in_cubes) {
  for (const char* density : {"model.density=3e-12 g/cm3", "model.density=3e-11 g/cm3"}) {
    const Run run =
        run_text(ball, {density, "geometry={plugin: geometry_cartesian, cells: 10}", in_3d, "source.max_passes=14"});
    BOOST_TEST(run.solution.converged, density);
  }
}

BOOST_AUTO_TEST_CASE(the_result_describes_every_cell) {
  const Run run = run_text(supernova, {"energy_account=always"});
  const std::vector<double>& charge = run.field("mean_charge_Co");
  BOOST_TEST(charge[10] > 2);
  BOOST_TEST(run.field("electron_density")[10] > run.field("electron_density")[30]);
  BOOST_TEST(integral(run.gas, run.field("heating")) == run.statistic("energy_put_in"), tolerance(1e-6));
  BOOST_TEST(std::abs(run.statistic("energy_imbalance")) < 0.02);
}

BOOST_AUTO_TEST_CASE(a_hydrogen_envelope_shows_balmer_p_cygni_lines) {
  const Run run = run_text(hydrogen_envelope);
  BOOST_TEST(run.solution.converged);
  const auto shifted = [&](double angstroms, double kilometres_per_second) {
    const double wavelength =
        angstroms * cgs::angstrom * (1 + kilometres_per_second * cgs::kilometre / cgs::speed_of_light);
    const std::vector<double>& all = run.request.wavelengths;
    return run.luminosity(0, std::ranges::lower_bound(all, wavelength) - all.begin());
  };
  for (const double line : {6564.6, 4862.7}) {
    BOOST_TEST(shifted(line, -6000) < 0.8 * shifted(line, -15000));
    BOOST_TEST(shifted(line, 0) > std::midpoint(shifted(line, -15000), shifted(line, 15000)));
  }
}

BOOST_AUTO_TEST_CASE(a_recombination_front_and_scattering_lines_converge) {
  for (const char* change : {"model.density=1e-12 g/cm3", "opacity.0.epsilon=0.01"}) {
    BOOST_TEST(run_text(hydrogen_envelope, {change, "source.max_passes=20"}).solution.converged, change);
  }
}

BOOST_AUTO_TEST_CASE(running_out_of_passes_is_not_convergence) {
  BOOST_TEST(!run_text(supernova, {"source.max_passes=2"}).solution.converged);
}

BOOST_AUTO_TEST_CASE(problems_without_an_equilibrium_are_refused) {
  AFFRAY_CHECK_REFUSED(Prepared(ball, {"model.composition=[Si 1]"}), "nothing heats", "no 56Ni", "no core");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {"model.composition=[Si 1]", "source.luminosity=1e43 erg/s"}), "nothing heats");
  AFFRAY_CHECK_REFUSED(Prepared(ball, {"source.decay_heating=false"}), "nothing heats", "decay_heating is off");
  AFFRAY_CHECK_REFUSED(Prepared(atmosphere, {"source.luminosity=null"}), "how bright the core is");
  AFFRAY_CHECK_REFUSED(Prepared(atmosphere, {"source.luminosity=null", "inner_boundary.type=diffusion"}), "how bright");
  AFFRAY_CHECK_REFUSED(Prepared(atmosphere, {"source.luminosity=null", "inner_boundary.temperature=0 K"}), "0 K");
  AFFRAY_CHECK_REFUSED(
      Prepared(ball, {"model.r_inner=1e14 cm", "inner_boundary={type: blackbody}", "source.luminosity=1e40 erg/s"}),
      "source.luminosity", "leaves the core nothing");
  AFFRAY_CHECK_REFUSED(run_text(ball, {"opacity.0.epsilon=0"}), "cannot lose its heat");
}

BOOST_AUTO_TEST_CASE(elements_that_the_atomic_data_lack_are_named) {
  AFFRAY_CHECK_REFUSED(Prepared(hydrogen_envelope, {"model.composition=[H 0.3, Nd 0.7]"}), "no lines", "Nd (70%)",
                       "atomic_data");
}

BOOST_AUTO_TEST_CASE(a_node_that_the_rays_leave_in_shadow_takes_no_wild_step) {
  const Prepared prepared(ball, {given_temperature, in_3d});
  const Gas& gas = prepared.gas();
  const std::size_t count = gas.grid.size();
  constexpr double luminosity = 1e43;
  const double heating = luminosity / (4 * pi / 3 * std::pow(ball_radius, 3));
  const Problem problem{Cells(gas), std::vector(count, heating), luminosity};
  const std::size_t shaded = 3 * count / 4;
  const auto step_with = [&](double radiation_over_flux) {
    const auto lit_by = [&](double share, double gain) {
      const double radiation = share * luminosity / (4 * pi * ball_radius * ball_radius);
      return Exchange{.gain = gain,
                      .emission = 100 * heating,
                      .emission_slope = 400 * heating,
                      .radiation = radiation,
                      .radiation_by_extinction = radiation * ball_radius};
    };
    Pass pass{std::vector(count, lit_by(2, -heating)), luminosity};
    // The centre is out of balance, so some light is due to diffuse.
    std::fill_n(pass.nodes.begin(), count / 2, lit_by(2, -1.2 * heating));
    pass.nodes[shaded] = lit_by(radiation_over_flux, -heating);
    return correct(problem, gas, {}, pass).step[shaded];
  };
  BOOST_TEST(step_with(2) != 0);
  BOOST_TEST(std::abs(step_with(1e-5) / step_with(2)) < 5);
}

BOOST_AUTO_TEST_CASE(drafts_that_miss_whole_shells_do_not_hold_up_the_accurate_passes, *needs_data()) {
  const Run run =
      run_reference("toy06", {"model.epoch=20 d", "model.v_inner=5500 km/s", "inner_boundary={type: blackbody}",
                              "source.decay_heating=false", "source.luminosity=1.2e43 erg/s", "source.max_passes=15",
                              "solver={plugin: transfer_cmf1d, points: 40}", "energy_account=always"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(run.statistic("energy_emerged") == 1.2e43, tolerance(0.005));
}

BOOST_AUTO_TEST_CASE(a_model_that_ends_in_dense_gas_settles_on_any_number_of_shells, *needs_data()) {
  const auto on_points = [](const std::string& points) {
    return run_reference("toy06", {"model.path=" + data_path("artis/1d_w7_3cells/model.txt").string(),
                                   "source.max_passes=15", "energy_account=always", "opacity.0.resolution=600 km/s",
                                   "solver={plugin: transfer_cmf1d, points: " + points + "}"});
  };
  const Run coarse = on_points("60");
  const Run fine = on_points("120");
  BOOST_TEST(coarse.solution.converged);
  BOOST_TEST(fine.solution.converged);
  BOOST_TEST(std::abs(fine.statistic("energy_imbalance")) < 0.01);
  BOOST_TEST(coarse.gas.temperature.back() == fine.gas.temperature.back(), tolerance(0.02));
}

BOOST_AUTO_TEST_CASE(toy06_resembles_supernu, *needs_data()) {
  const Run run = run_reference("toy06", {"solver.plugin=transfer_cmf1d", "opacity.0.resolution=600 km/s",
                                          "source.max_passes=12", "energy_account=always"});
  const SpectrumScore score = score_spectrum(run, data_path("standart/toy06_20d/spectrum_supernu.txt"));
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(score.shape_distance < 0.12);
  BOOST_TEST(run.statistic("emergent_luminosity") == 1.249e43, tolerance(0.01));
  BOOST_TEST(std::abs(run.statistic("energy_imbalance")) < 0.02);
}

BOOST_AUTO_TEST_CASE(the_opaque_unheated_centre_of_a_young_supernova_settles, *needs_data()) {
  const auto run_with = [](const std::string& tolerance, const std::string& passes) {
    return run_reference(
        "toy06", {"model.path=" + data_path("standart/inputs/DDC10_0.976d.dat").string(), "model.epoch=8 d",
                  "source.luminosity=5e42 erg/s", "source.max_passes=" + passes, "source.tolerance=" + tolerance,
                  "solver.plugin=transfer_cmf1d", "opacity.0.resolution=600 km/s", "wavelengths.min=500 A",
                  "wavelengths.max=90000 A"});
  };
  const Run run = run_with("0.005", "20");
  const Run closer = run_with("0.001", "30");
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(closer.solution.converged);
  BOOST_TEST(run.statistic("emergent_luminosity") == 5e42, tolerance(0.01));
  BOOST_TEST(run.gas.temperature[1] == closer.gas.temperature[1], tolerance(0.03));
}

}  // namespace
}  // namespace affray::equilibrium

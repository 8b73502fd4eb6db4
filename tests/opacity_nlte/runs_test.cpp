// Whole runs with opacity_nlte and source_photosphere.
#include <algorithm>
#include <csignal>
#include <numeric>

#include "apps/program.hpp"
#include "result/hdf5_file.hpp"

namespace affray::test {
namespace {

constexpr const char* envelope = R"(
model: {plugin: model_shell, r_inner: 1.3e15 cm, r_outer: 2.6e15 cm, v_outer: 20000 km/s, density: 3e-14 g/cm3,
        exponent: 7, composition: [O 0.3, Si 0.5, S 0.15, Ca 0.02, Fe 0.03]}
geometry: {plugin: geometry_cartesian, cells: 16}
opacity: [{plugin: opacity_nlte, resolution: 1200 km/s}]
source: {plugin: source_photosphere, luminosity: 1e43 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d, points: 16}
wavelengths: {min: 3000 A, max: 9000 A, count: 56}
energy_account: always
)";

/// The summed difference of two normalised spectra.
double distance(const Run& one, const Run& other) {
  const auto shape = [](const Run& run) {
    std::vector<double> light = run.solution.mean_luminosity;
    std::ranges::transform(light, run.request.wavelengths, light.begin(), std::multiplies());
    const double total = std::accumulate(light.begin(), light.end(), 0.0);
    std::ranges::for_each(light, [total](double& band) { band /= total; });
    return light;
  };
  const std::vector<double> first = shape(one);
  return std::transform_reduce(first.begin(), first.end(), shape(other).begin(), 0.0, std::plus(),
                               [](double a, double b) { return std::abs(a - b); });
}

bool shines(const Run& run) {
  return std::ranges::all_of(run.solution.mean_luminosity, [](double light) { return light > 0 && light < 1e60; });
}

}  // namespace

BOOST_AUTO_TEST_CASE(dense_gas_gives_the_spectrum_of_lte) {
  Overrides settings{"model.r_inner=1e4 cm",
                     "model.r_outer=2e4 cm",
                     "model.exponent=0",
                     "model.density=1e-3 g/cm3",
                     "source={plugin: source_thermal, temperature: 9000 K}",
                     "inner_boundary.temperature=14000 K",
                     "opacity.0.ionisation=lte"};
  const Run found = run_text(envelope, settings);
  settings.back() = "opacity=[{plugin: opacity_lte, continuum_absorption: false, resolution: 1200 km/s}]";
  BOOST_TEST(distance(found, run_text(envelope, settings)) < 2e-4);
}

BOOST_AUTO_TEST_CASE(the_answer_does_not_depend_on_the_start_or_the_groups) {
  const Run usual = run_text(envelope);
  BOOST_TEST(std::abs(usual.statistic("energy_emerged") / 1e43 - 1) < 0.003);
  BOOST_TEST(std::abs(usual.statistic("energy_imbalance")) < 0.004);
  // The core's effective temperature is 9550 K.
  BOOST_TEST(distance(usual, run_text(envelope, {"source.initial_temperature=4800 K"})) < 0.002);
  BOOST_TEST(distance(usual, run_text(envelope, {"source.initial_temperature=19000 K"})) < 0.002);
  BOOST_TEST(distance(usual, run_text(envelope, {"opacity.0.group_refinement=2"})) < 0.003);
}

BOOST_AUTO_TEST_CASE(gas_without_collisions_keeps_none_of_the_light) {
  const Run run = run_text(envelope, {"opacity.0.collisions=false", "opacity.0.group_refinement=4"});
  BOOST_TEST(std::abs(run.statistic("gas_net_emission")) / 1e43 < 0.002);
}

BOOST_AUTO_TEST_CASE(the_solvers_agree_although_the_cube_has_empty_cells) {
  const Run cube = run_text(envelope, {"solver={plugin: transfer_affine3d}", "opacity.0.tolerance=0.01"});
  BOOST_TEST(std::ranges::count(cube.gas.density, 0.0) > 0);
  BOOST_TEST(distance(cube, run_text(envelope)) < 0.02);
}

BOOST_AUTO_TEST_CASE(bare_nuclei_unknown_elements_and_cold_gas_leave_the_light_finite) {
  for (const char* temperature : {"20 K", "3e5 K"}) {
    BOOST_TEST(
        shines(run_text(envelope, {"model.composition=[H 0.5, He 0.2, Al 0.1, Zr 0.1, Fe 0.1]",
                                   std::string("source={plugin: source_thermal, temperature: ") + temperature + "}",
                                   "inner_boundary.temperature=9000 K", "opacity.0.max_iterations=6"})));
  }
}

BOOST_AUTO_TEST_CASE(a_bare_photosphere_has_its_effective_temperature) {
  const Run run = run_text(envelope, {"opacity=[{plugin: opacity_grey, kappa: 1e-6 cm2/g}]", "model.v_outer=100 km/s",
                                      "source.initial_temperature=5000 K", "source.tolerance=1e-4"});
  const double effective = std::pow(1e43 / (4 * pi * 1.3e15 * 1.3e15 * cgs::stefan_boltzmann), 0.25);
  BOOST_TEST(std::abs(run.gas.temperature[8] / (0.9 * effective) - 1) < 4e-4);
}

BOOST_AUTO_TEST_CASE(a_photosphere_under_lte_gas_emits_its_luminosity) {
  const Run run = run_text(envelope, {"opacity=[{plugin: opacity_lte, resolution: 1200 km/s}]"});
  BOOST_TEST(std::abs(run.statistic("energy_emerged") / 1e43 - 1) < 0.003);
}

BOOST_AUTO_TEST_CASE(a_core_under_gas_in_thermal_balance_gives_the_luminosity) {
  const Run run = run_text(envelope, {"source.plugin=source_equilibrium"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(std::abs(run.statistic("energy_emerged") / 1e43 - 1) < 0.006);
  BOOST_TEST(std::abs(run.statistic("gas_net_emission")) / 1e43 < 0.003);
}

// Nothing imposes LTE: the trapped light and the collisions must bring it about.
BOOST_AUTO_TEST_CASE(a_whole_star_radiates_its_heat_and_is_in_lte_at_its_centre, *needs_data()) {
  const Run run =
      run_reference("w7-2011fe", {"model.v_inner=null", "model.epoch=12 d", "inner_boundary=null",
                                  "source={plugin: source_equilibrium, luminosity: 8e42 erg/s}",
                                  "energy_account=always", "opacity.0.resolution=900 km/s", "solver.points=24"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(std::abs(run.statistic("energy_emerged") / 8e42 - 1) < 0.006);
  BOOST_TEST(std::abs(run.statistic("energy_imbalance")) < 0.02);
  BOOST_TEST(std::abs(run.field("dilution_factor")[0] - 1) < 0.1);
  BOOST_TEST(std::abs(run.gas.temperature[0] / run.field("radiation_temperature")[0] - 1) < 0.03);
  BOOST_TEST(run.field("dilution_factor").back() < 0.1);
}

BOOST_AUTO_TEST_CASE(a_whole_star_converges_although_thin_cells_keep_gaining_lines, *needs_data()) {
  const Run run = run_reference(
      "n100", {"geometry.cells=8", "observers.sphere=2", "energy_account=always", "opacity.0.plugin=opacity_nlte",
               "opacity.0.epsilon=null", "opacity.0.resolution=1200 km/s", "opacity.0.tolerance=0.01",
               "opacity.0.max_iterations=22"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(std::abs(run.statistic("energy_imbalance")) < 0.01);
}

BOOST_AUTO_TEST_CASE(a_forest_without_collisions_keeps_none_of_the_light, *needs_data()) {
  const Run run = run_reference(
      "w7-2011fe", {"energy_account=always", "opacity.0.resolution=900 km/s", "solver.points=24",
                    "opacity.0.collisions=false", "opacity.0.group_refinement=4", "opacity.0.max_iterations=30"});
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(std::abs(run.statistic("gas_net_emission")) / 1.12e43 < 0.01);
}

BOOST_AUTO_TEST_CASE(what_cannot_be_combined_is_refused) {
  AFFRAY_CHECK_REFUSED(run_text(envelope, {"opacity=[{plugin: opacity_nlte}, {plugin: opacity_lte}]"}), "only opacity");
  AFFRAY_CHECK_REFUSED(run_text(envelope, {"inner_boundary.type=diffusion"}), "diffusion core");
  AFFRAY_CHECK_REFUSED(run_text(envelope, {"inner_boundary.temperature=9000 K"}), "contradicts");
  AFFRAY_CHECK_REFUSED(run_text(envelope, {"model.v_outer=0 km/s"}), "expands");
  AFFRAY_CHECK_REFUSED(run_text(envelope, {"solver={plugin: transfer_affine3d}",
                                           "geometry={plugin: geometry_spherical, points: [7, 5, 5]}"}),
                       "geometry_cartesian");
}

BOOST_FIXTURE_TEST_CASE(a_light_curve_is_refused_with_the_reason, Program) {
  folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_nlte}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d}
times: [10 d, 20 d]
wavelengths: {min: 3000 A, max: 9000 A, count: 8}
)");
  const Exit exit = affray("check m.yaml");
  BOOST_TEST(exit.status == 2);
  BOOST_TEST(contains(exit.log, {"m.yaml:4", "light curve", "opacity_lte"}));
}

BOOST_FIXTURE_TEST_CASE(a_run_that_does_not_converge_says_so, Program) {
  folder.write("m.yaml", envelope);
  for (const std::string section : {"opacity.0", "source"}) {
    const Exit exit = affray("run m.yaml -o out.h5 --set " + section + ".max_iterations=2");
    BOOST_TEST(exit.status == 3);
    BOOST_TEST(contains(exit.log, {"not converged in 2 passes"}));
  }
}

BOOST_FIXTURE_TEST_CASE(a_killed_run_resumes_with_its_populations, Program) {
  folder.write("m.yaml", envelope);
  BOOST_TEST_REQUIRE(affray("run m.yaml -o whole.h5 --threads 1").status == 0);
  BOOST_TEST_REQUIRE(interrupted("run m.yaml -o resumed.h5 --checkpoint-every 0", 5, "KILL").status == 128 + SIGKILL);
  const Exit exit = affray("run m.yaml -o resumed.h5 --resume");
  BOOST_TEST(exit.status == 0);
  BOOST_TEST(contains(exit.log, {"resuming from"}));
  for (const char* dataset : {"spectrum/mean", "convergence/source_error"}) {
    BOOST_TEST(Hdf5Reader(folder / "resumed.h5").values(dataset) == Hdf5Reader(folder / "whole.h5").values(dataset),
               boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(toy06_is_near_tardis, *needs_data()) {
  const Run run = run_reference("toy06-tardis", {"solver.points=40"});
  BOOST_TEST(score_spectrum(run, data_path("tardis_runs/toy06_15d_spectrum.txt")).shape_distance < 0.145);
}

}  // namespace affray::test

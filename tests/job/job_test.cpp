// The real program under mpirun, and stopped and resumed.
#include <csignal>

#include "apps/program.hpp"
#include "result/hdf5_file.hpp"
#include "support/spectra.hpp"

namespace affray::test {
namespace {

const std::string marched_supernova = R"(
model: {plugin: model_toy_ia, axis_ratios: [1, 0.8, 1.2], clump_mass: 0.05 Msun, clump_velocity: [0 km/s, 0 km/s, 8000 km/s]}
geometry: {plugin: geometry_cartesian, cells: 10}
opacity: [{plugin: opacity_grey, kappa: 0.02 cm2/g, epsilon: 0.1}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d, method: march, directions: 12, wavelength_step: 3000 km/s}
wavelengths: {min: 4000 A, max: 8000 A, count: 12}
observers: {sphere: 3}
probes: [[0.1, 0.2, -0.1]]
images: {bands: [{min: 5000 A, max: 6000 A}], pixels: 4}
energy_account: always
)";
const std::string split_line =
    " --set solver.method=splitting --set solver.wavelength_step=auto --set energy_account=never --set images=null"
    " --set 'wavelengths={min: 5900 A, max: 6100 A, count: 5}'"
    " --set 'opacity=[{plugin: opacity_grey, kappa: 0.02 cm2/g, epsilon: 0.1}, {plugin: atom_twolevel,"
    " wavelength: 6000 A, doppler_width: 3000 km/s, strength: 30, epsilon: 0.01}]'";
const std::string on_sphere = " --set 'geometry={plugin: geometry_spherical, points: [7, 5, 5]}'";
const std::string in_equilibrium = " --set 'source={plugin: source_equilibrium, luminosity: 1e43 erg/s}'";

std::string in_clusters(int count) { return " --set solver.wavelength_clusters=" + std::to_string(count); }

struct Job : Program {
  Job() { folder.write("m.yaml", marched_supernova); }

  Exit run(const std::string& result, const std::string& options, const std::string& launcher = "") const {
    Exit exit = affray("run m.yaml -o " + result + options, launcher);
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
    return exit;
  }

  Exit interrupt(const std::string& options, int checkpoints, const std::string& signal) const {
    return interrupted("run m.yaml -o resumed.h5 --checkpoint-every 0" + options, checkpoints, signal);
  }

  void check_same(const std::string& result, const std::vector<std::string>& more = {}) const {
    const Hdf5Reader expected(folder / "alone.h5");
    const Hdf5Reader found(folder / result);
    std::vector<std::string> datasets = {"spectrum/luminosity", "spectrum/mean", "probes/mean_intensity",
                                         "structure/temperature"};
    datasets.insert(datasets.end(), more.begin(), more.end());
    for (const std::string& dataset : datasets) {
      BOOST_TEST_INFO(dataset);
      BOOST_TEST(largest_difference(found.values(dataset), expected.values(dataset), 1e-6) < 1e-4);
    }
  }

  void check_resumes(const std::string& options, int checkpoints, const std::string& resumed_with,
                     const std::string& launcher, const std::vector<std::string>& more = {}) const {
    BOOST_TEST_REQUIRE(interrupt(options, checkpoints, "KILL").status == 128 + SIGKILL);
    BOOST_TEST(contains(run("resumed.h5", options + resumed_with + " --resume", launcher).log, {"resuming from"}));
    check_same("resumed.h5", more);
    BOOST_TEST(!std::filesystem::exists(folder / "resumed.h5.checkpoint"));
  }
};

const std::vector<std::string> images_and_account = {"images/intensity", "budget/energy_put_in",
                                                     "budget/energy_lost_to_expansion"};

}  // namespace

BOOST_FIXTURE_TEST_CASE(the_forecast_counts_a_checkpoint_if_one_will_be_due, Job) {
  const std::string words = "while a checkpoint is written";
  BOOST_TEST(!contains(run("short.h5", "").log, {words}));
  BOOST_TEST(contains(run("saved.h5", " --checkpoint-every 0").log, {words}));
}

BOOST_FIXTURE_TEST_CASE(plugins_are_listed_with_their_extensions, Program) {
  const std::string offered = "extensions: heated_source 1, test.signature 1";
  BOOST_TEST(contains(affray("plugins test_heated").output, {offered}));
  BOOST_TEST(contains(affray("plugins", "AFFRAY_PLUGIN_PATH='" AFFRAY_TEST_PLUGINS "'").output, {offered}));
}

BOOST_FIXTURE_TEST_CASE(a_batch_repeats_a_member_only_if_its_default_heating_has_changed, Program) {
  const std::string heating = folder.write("own/test_heating.so", read_file(AFFRAY_TEST_PLUGINS "/test_heating.so"));
  const auto runs_the_member = [&] {
    std::filesystem::remove_all(folder / "out/logs");
    const Exit exit = affray("batch m.yaml -o out --set 'sweep={source: [{plugin: test_heated}]}'",
                             "AFFRAY_PLUGIN_PATH=own:'" AFFRAY_TEST_PLUGINS "'");
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
    return std::filesystem::exists(folder / "out/logs") && !std::filesystem::is_empty(folder / "out/logs");
  };
  BOOST_TEST(runs_the_member());
  BOOST_TEST(!runs_the_member());
  folder.write("own/test_heating.so", read_file(heating) + "rebuilt");
  BOOST_TEST(runs_the_member());
}

BOOST_FIXTURE_TEST_CASE(ranks_divide_the_marchs_directions_and_wavelengths, Job) {
  run("alone.h5", "");
  for (const auto& [ranks, clusters] : {std::pair{2, 1}, {3, 3}, {4, 2}, {8, 1}}) {
    BOOST_TEST_INFO_SCOPE(ranks << " ranks in " << clusters << " clusters");
    const Exit exit = run("shared.h5", in_clusters(clusters) + (ranks == 2 ? " --threads 2" : ""), on_ranks(ranks));
    BOOST_TEST(occurrences(exit.log, "wrote") == 1);
    BOOST_TEST(Hdf5Reader(folder / "shared.h5").values("solver/wavelength_clusters").front() == clusters);
    check_same("shared.h5", images_and_account);
  }
}

BOOST_FIXTURE_TEST_CASE(ranks_divide_operator_splitting, Job) {
  for (const auto& [options, ranks] : {std::pair{split_line, 3},
                                       {split_line + on_sphere + " --set solver.splitting_solver=jacobi", 2},
                                       {split_line + on_sphere, 8}}) {
    BOOST_TEST_INFO_SCOPE(ranks << " ranks");
    run("alone.h5", options);
    run("shared.h5", options, on_ranks(ranks));
    check_same("shared.h5");
  }
}

BOOST_FIXTURE_TEST_CASE(a_failure_ends_all_ranks_with_one_message, Job) {
  // Every rank meets the first, and only the one that writes meets the second.
  for (const auto& [options, cause] :
       {std::pair{"--set solver.direction=6", "unknown key"}, {"-o nowhere/r.h5", "no folder"}}) {
    const Exit exit = affray(std::string("run m.yaml ") + options, on_ranks(3));
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(occurrences(exit.log, cause) == 1, exit.log);
  }
}

BOOST_FIXTURE_TEST_CASE(a_killed_march_resumes_on_any_ranks, Job) {
  run("alone.h5", "");
  check_resumes("", 2, "", "", images_and_account);
  // The second run saves checkpoints from within its pipeline.
  check_resumes("", 5, in_clusters(2) + " --checkpoint-every 0", on_ranks(4), images_and_account);
}

BOOST_FIXTURE_TEST_CASE(a_killed_march_resumes_with_other_vectors, Job) {
  // Without the account's pass before it, the stop falls in the spectrum's own march.
  // Images are left out: rounding alone moves a faint pixel by over 1e-4 between instruction sets.
  const std::string spectrum = " --set energy_account=never --set 'solver.wavelength_step=500 km/s'";
  const std::string scalar = " --set solver.instructions=scalar";
  run("alone.h5", spectrum);
  check_resumes(spectrum, 4, scalar, "");
  check_resumes(spectrum + scalar, 4, " --set solver.instructions=best", "");
}

BOOST_FIXTURE_TEST_CASE(killed_operator_splitting_resumes, Job) {
  run("alone.h5", split_line);
  check_resumes(split_line, 2, "", on_ranks(2));
  const auto iterations = Hdf5Reader(folder / "alone.h5").shape("convergence/solver_error").front();
  check_resumes(split_line, static_cast<int>(iterations) + 1, "", "");
}

BOOST_FIXTURE_TEST_CASE(killed_radiative_equilibrium_resumes, Job) {
  run("alone.h5", in_equilibrium);
  check_resumes(in_equilibrium, 40, in_clusters(2), on_ranks(2), images_and_account);
}

BOOST_FIXTURE_TEST_CASE(a_signal_saves_a_checkpoint_and_a_bad_one_is_refused, Job) {
  BOOST_TEST_REQUIRE(interrupt("", 1, "TERM").status == 128 + SIGTERM);
  BOOST_TEST(!std::filesystem::exists(folder / "resumed.h5"));
  const std::string saved = read_file(folder / "resumed.h5.checkpoint");
  const auto check_refused = [&](const std::string& contents, const std::string& options, const std::string& cause) {
    folder.write("resumed.h5.checkpoint", contents);
    const Exit exit = affray("run m.yaml -o resumed.h5 --resume" + options);
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(contains(exit.log, {"resumed.h5.checkpoint", cause}));
    BOOST_TEST((read_file(folder / "resumed.h5.checkpoint") == contents));
  };
  std::string flipped = saved;
  flipped[flipped.size() / 2] ^= 1;
  for (const std::string& damaged : {flipped, saved.substr(0, saved.size() - 1000), std::string()}) {
    check_refused(damaged, "", "damaged");
  }
  check_refused(saved, " --set opacity.0.epsilon=0.2", "opacity.0.epsilon was '0.1', and is now '0.2'");
  check_refused(saved, " --set images=null", "images.bands.0.max was '6000 A', and is now absent");
  check_refused(saved, " --set 'geometry.v_max=20000 km/s'", "geometry.v_max was absent");

  const std::string from_table = " --set 'source={plugin: source_thermal, temperature_table: t.txt}'";
  folder.write("t.txt", "0 12000\n40000 5000\n");
  BOOST_TEST_REQUIRE(interrupt(from_table, 1, "TERM").status == 128 + SIGTERM);
  folder.write("t.txt", "0 12001\n40000 5000\n");
  check_refused(read_file(folder / "resumed.h5.checkpoint"), from_table, "t.txt has changed");
  std::filesystem::remove(folder / "t.txt");
  check_refused(read_file(folder / "resumed.h5.checkpoint"), "", "t.txt");

  const std::string with_lines = " --set 'opacity=[{plugin: opacity_lte, resolution: 3000 km/s}]'";
  BOOST_TEST_REQUIRE(interrupt(with_lines, 1, "TERM").status == 128 + SIGTERM);
  check_refused(read_file(folder / "resumed.h5.checkpoint"), with_lines + " --set 'opacity.0.exclude=[]'",
                "opacity.0.exclude was absent");
}

}  // namespace affray::test

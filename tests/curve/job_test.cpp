// Light curves on many threads and ranks, stopped and resumed, and in batches.
#include <fmt/core.h>

#include <csignal>

#include "curves.hpp"

namespace affray::test {
namespace {

struct CurveJob : Curves {
  void check_same(const std::string& result) const {
    for (const char* dataset : {"light_curve/spectra", "light_curve/mean", "light_curve/temperature",
                                "light_curve/account/escaped", "light_curve/account/stored"}) {
      BOOST_TEST_INFO(dataset);
      BOOST_TEST(difference(result, "alone.h5", dataset) < 1e-4);
    }
  }

  void check_resumes(const std::string& options, int checkpoints, const std::string& launcher) const {
    const std::string command = "run m.yaml -o resumed.h5 --checkpoint-every 0" + options;
    BOOST_TEST_REQUIRE(interrupted(command, checkpoints, "KILL").status == 128 + SIGKILL);
    BOOST_TEST(
        contains(run("resumed.h5", options + " --resume", launcher).log, {"resuming from", "going on from day"}));
    check_same("resumed.h5");
  }
};

}  // namespace

BOOST_FIXTURE_TEST_CASE(threads_and_ranks_divide_the_diagonals, CurveJob) {
  run("alone.h5", " --threads 1");
  run("threads.h5", " --threads 3");
  check_same("threads.h5");
  run("ranks.h5", " --threads 1", on_ranks(3));
  check_same("ranks.h5");
}

BOOST_FIXTURE_TEST_CASE(a_killed_curve_resumes_on_any_number_of_ranks, CurveJob) {
  run("alone.h5");
  check_resumes("", 1, "");
  check_resumes("", 4, on_ranks(2));
}

BOOST_FIXTURE_TEST_CASE(a_killed_curve_resumes_in_one_dimension, CurveJob) {
  const std::string options =
      " --set 'model={plugin: model_toy_ia}' --set 'solver={plugin: transfer_cmf1d, points: 20}'"
      " --set source.tolerance=0.02";
  run("alone.h5", options);
  check_resumes(options, 2, on_ranks(2));
}

BOOST_FIXTURE_TEST_CASE(the_stored_manifest_of_a_curve_runs_again, CurveJob) {
  run("alone.h5");
  folder.write("m.yaml", Hdf5Reader(folder / "alone.h5").text_attribute("manifest"));
  run("again.h5");
  check_same("again.h5");
}

BOOST_FIXTURE_TEST_CASE(a_batch_of_curves_lists_their_peaks, CurveJob) {
  run("alone.h5");
  const Exit exit = affray("batch m.yaml -o batch --set 'sweep.model.clump_mass=[0.05 Msun, 0.1 Msun]'");
  BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
  const double peak = std::ranges::max(read("alone.h5", "light_curve/mean"));
  BOOST_TEST(contains(read_file(folder / "batch/index.csv"), {fmt::format(",{:.7g}", peak).substr(0, 5)}));
}

BOOST_FIXTURE_TEST_CASE(a_sweep_over_epochs_points_to_times, Program) {
  folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 6}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 4000 A, max: 5000 A, count: 2}
sweep: {model.epoch: [10 d, 20 d]}
)");
  BOOST_TEST(contains(affray("batch m.yaml -o batch").log, {"no light curve", "'times'"}));
}

}  // namespace affray::test

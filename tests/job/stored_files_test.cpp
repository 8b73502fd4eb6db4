// The files of tests/stored, which earlier versions wrote.
#include <sstream>

#include "apps/program.hpp"
#include "result/hdf5_file.hpp"
#include "run/synthesis.hpp"
#include "support/spectra.hpp"

namespace affray::test {
namespace {

std::vector<std::filesystem::path> stored_files(const std::string& extension) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(reference_path("../stored"))) {
    if (entry.path().extension() == extension) {
      files.push_back(entry.path());
    }
  }
  BOOST_TEST_REQUIRE(!files.empty());
  return files;
}

}  // namespace

BOOST_FIXTURE_TEST_CASE(stored_results_open_and_their_manifests_run, Program) {
  for (const std::filesystem::path& file : stored_files(".h5")) {
    BOOST_TEST_INFO_SCOPE(file);
    folder.write("stored.h5", read_file(file));
    std::istringstream table(affray("export stored.h5 --format text").output);
    std::vector<double> exported;
    for (std::string line; std::getline(table, line);) {
      if (double abscissa = 0, luminosity = 0; std::istringstream(line) >> abscissa >> luminosity) {
        exported.push_back(luminosity);
      }
    }
    const Hdf5Reader stored(file);
    const char* const mean = stored.has("light_curve") ? "light_curve/mean" : "spectrum/mean";
    BOOST_TEST(largest_difference(exported, stored.values(mean)) < 1e-5);
    for (const char* command : {"export stored.h5 -o again.yaml", "run again.yaml", "compare again.h5 stored.h5"}) {
      const Exit exit = affray(command);
      BOOST_TEST(exit.status == 0, exit.log);
    }
  }
}

BOOST_FIXTURE_TEST_CASE(stored_checkpoints_resume_to_the_answer_of_a_fresh_run, Program) {
  for (const std::filesystem::path& file : stored_files(".checkpoint")) {
    BOOST_TEST_INFO_SCOPE(file);
    folder.write("m.yaml", Hdf5Reader(file).text_attribute("manifest"));
    folder.write("resumed.h5.checkpoint", read_file(file));
    const Exit resumed = affray("run m.yaml -o resumed.h5 --resume");
    BOOST_TEST_REQUIRE(resumed.status == 0, resumed.log);
    BOOST_TEST(contains(resumed.log, {"resuming from"}));
    if (Hdf5Reader(folder / "resumed.h5").has("light_curve")) {
      BOOST_TEST(contains(resumed.log, {"going on from day"}));
    }
    BOOST_TEST_REQUIRE(affray("run m.yaml -o fresh.h5").status == 0);
    // Passes of another scheme lead to other temperatures within source.tolerance, and the light goes as T⁴.
    const bool other_passes = contains(resumed.log, {"another version"}) && contains(resumed.log, {"pass "}) &&
                              !contains(resumed.log, {"pass 1 "});
    const Exit compared =
        affray(std::string("compare resumed.h5 fresh.h5 --tolerance ") + (other_passes ? "0.02" : "1e-3"));
    BOOST_TEST(compared.status == 0, compared.output);
  }
}

BOOST_FIXTURE_TEST_CASE(steps_that_a_checkpoint_numbered_are_not_repeated, Program) {
  const std::filesystem::path file = reference_path("../stored/2/finished_steps.h5.checkpoint");
  folder.write("m.yaml", Hdf5Reader(file).text_attribute("manifest"));
  folder.write("m.h5.checkpoint", read_file(file));
  const Exit resumed = affray("run m.yaml --resume");
  BOOST_TEST_REQUIRE(resumed.status == 0, resumed.log);
  BOOST_TEST(!contains(resumed.log, {"marching"}));
  BOOST_TEST(Hdf5Reader(folder / "m.h5").values("budget/energy_put_in").at(0) > 1e43);
}

BOOST_AUTO_TEST_CASE(a_checkpoint_of_the_first_scheme_keeps_the_default_grid_of_its_day) {
  struct FirstScheme final : Checkpoints {
    SavedState take_saved() override { return {{"solver/march/block", "3"}}; }
  } checkpoint;
  const TempFolder folder;
  folder.write("halo.csv", "time: 18 d\nvelocity [km/s],density,Si\n5000,1e-16,1\n20000,1e-30,1\n");
  Synthesis synthesis(load_manifest(folder.write("m.yaml", R"(
model: {plugin: model_file, path: halo.csv}
geometry: {plugin: geometry_cartesian}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_thermal, temperature: 9000 K}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 5500 A, max: 6000 A, count: 2}
energy_account: never
)"),
                                    {}));
  BOOST_TEST(synthesis.gas().grid.axes[0].edges.back() < synthesis.gas().model.outer_radius / 2);
  synthesis.solve(checkpoint, Synthesis::Error::skipped);
  BOOST_TEST(synthesis.gas().grid.axes[0].size() == 50);
  BOOST_TEST(synthesis.gas().grid.axes[0].edges.back() == synthesis.gas().model.outer_radius);
}

}  // namespace affray::test

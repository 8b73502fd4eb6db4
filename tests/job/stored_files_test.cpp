// The files of tests/stored, which earlier versions wrote.
#include <sstream>

#include "apps/program.hpp"
#include "result/hdf5_file.hpp"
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
      if (double wavelength = 0, luminosity = 0; std::istringstream(line) >> wavelength >> luminosity) {
        exported.push_back(luminosity);
      }
    }
    BOOST_TEST(largest_difference(exported, Hdf5Reader(file).values("spectrum/mean")) < 1e-5);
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
    BOOST_TEST_REQUIRE(affray("run m.yaml -o fresh.h5").status == 0);
    const Exit compared = affray("compare resumed.h5 fresh.h5 --tolerance 1e-3");
    BOOST_TEST(compared.status == 0, compared.output);
  }
}

}  // namespace affray::test

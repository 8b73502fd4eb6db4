#include "apps/program.hpp"
#include "result/hdf5_file.hpp"

namespace affray::test {

namespace fs = std::filesystem;

BOOST_FIXTURE_TEST_SUITE(commands, Program)

BOOST_AUTO_TEST_CASE(the_stored_manifest_reruns_to_the_same_result) {
  folder.write("in/model.h5", read_file(reference_path("lopsided.h5")));
  folder.write("in/first.yaml", black_sphere);
  const Exit first = affray(
      "run in/first.yaml --threads 1 --set 'model={plugin: model_file, path: model.h5}' --set inner_boundary=null "
      "--set source.temperature=model");
  BOOST_REQUIRE_MESSAGE(first.status == 0, first.log);
  BOOST_TEST(first.output.empty());
  BOOST_TEST(affray("export first.h5 -o again.yaml").status == 0);
  BOOST_TEST(affray("run again.yaml --threads 1").status == 0);
  BOOST_TEST((read_file(folder / "again.h5") == read_file(folder / "first.h5")));
}

BOOST_AUTO_TEST_CASE(the_default_output_replaces_only_a_result) {
  folder.write("m.h5", "a model");
  BOOST_TEST(contains(affray("run m.yaml").log, {"m.h5 is not a result", "wrote m.result.h5"}));
  BOOST_TEST(read_file(folder / "m.h5") == "a model");
  fs::rename(folder / "m.result.h5", folder / "m.h5");
  BOOST_TEST(affray("run m.yaml --set wavelengths.count=5").status == 0);
  BOOST_TEST(Hdf5Reader(folder / "m.h5").values("wavelength").size() == 5);
  BOOST_TEST(files().size() == 2);
}

BOOST_AUTO_TEST_CASE(a_run_that_does_not_converge_is_written_and_marked) {
  const Exit exit = affray("run m.yaml --set solver.fault=diverge");
  BOOST_TEST(exit.status == 3);
  BOOST_TEST(contains(exit.log, {"did not converge"}));
  BOOST_TEST(Hdf5Reader(folder / "m.h5").integer_attribute("converged") == 0);
  BOOST_TEST(contains(affray("export m.h5").output, {"did not converge"}));
}

BOOST_AUTO_TEST_CASE(quiet_keeps_only_warnings) {
  const std::string ball =
      "run m.yaml -q --set 'model={plugin: test_model}' --set inner_boundary=null --set energy_account=never";
  BOOST_TEST(affray(ball).log == "");
  BOOST_TEST(contains(affray(ball + " --set model.claim=1.01").log, {"warning", "lies outside"}));
}

BOOST_AUTO_TEST_CASE(check_estimates_without_solving) {
  const Exit exit = affray("check m.yaml --threads 3 --set solver.fault=throw");
  BOOST_TEST(exit.status == 0);
  BOOST_TEST(contains(exit.output, {"valid", "6 x 6 x 6", "memory", "22 s on 3 threads"}));
  BOOST_TEST(files().size() == 1);
  BOOST_TEST(affray("check m.yaml --set solver.bytes=1e17").status == 2);
}

BOOST_AUTO_TEST_CASE(plugins_are_listed_from_their_declarations) {
  fs::copy_file(AFFRAY_TEST_PLUGINS "/bad/bad_abi.so", folder / "bad_abi.so");
  const Exit list = affray("plugins", "AFFRAY_PLUGIN_PATH=.");
  BOOST_TEST(list.status == 0);
  BOOST_TEST(contains(list.output, {"model_shell", "geometry_cartesian"}));
  BOOST_TEST(contains(list.log, {"bad_abi.so", "ABI 999"}));
  BOOST_TEST(contains(affray("plugins test_source").output,
                      {"luminosity (required)", "erg/s, W or Lsun", "max_passes (default: 30)", "when to give up"}));
  BOOST_TEST(affray("plugins absent").status == 2);
}

BOOST_AUTO_TEST_CASE(model_summarises_a_file) {
  // One shell of 1e-13 g/cm³ out to 8.64e14 cm.
  folder.write("model.txt", "1\n10\n1 10000 -13 1 0.5 0 0 0\n");
  const Exit exit = affray("model model.txt --json");
  BOOST_TEST(exit.status == 0, exit.log);
  BOOST_TEST(contains(exit.output, {R"({"format": ")", R"("cells": 1, "time_days": 10, "v_max_kms": 10000, )",
                                    R"("mass_msun": 0.13582)", R"("ni56_msun": 0.06791)"}));
  BOOST_TEST(contains(affray("model model.txt").output, {"10000 km/s", "Ni56"}));
  BOOST_TEST(affray("model absent.txt").status == 2);
}

BOOST_AUTO_TEST_CASE(compare_sets_the_exit_status_by_tolerance) {
  affray("run m.yaml -o a.h5 --set 'model.r_outer=1.1e15 cm'");
  affray("run m.yaml -o b.h5 --set wavelengths.count=5");
  const Exit exit = affray("compare a.h5 b.h5");
  BOOST_TEST(exit.status == 0);
  BOOST_TEST(contains(exit.output, {"mean spectrum   0.21 ", "2 in common", "shape distance"}));
  BOOST_TEST(affray("compare a.h5 b.h5 --tolerance 0.22").status == 0);
  BOOST_TEST(affray("compare a.h5 b.h5 --tolerance 0.2").status == 1);
  BOOST_TEST(affray("compare a.h5 b.h5 --shape-tolerance 1e-3").status == 1);
  BOOST_TEST(affray("compare a.h5 m.yaml").status == 2);
  BOOST_TEST(affray("compare a.h5 b.h5 --time 5").status == 2);
}

BOOST_AUTO_TEST_CASE(export_chooses_its_format) {
  affray("run m.yaml");
  BOOST_TEST(contains(affray("export m.h5 --observer 1").output, {"theta 70 deg", "\n4000 2.58"}));
  BOOST_TEST(affray("export m.h5 -o s.ecsv").status == 0);
  BOOST_TEST(read_file(folder / "s.ecsv").starts_with("# %ECSV"));
  for (const char* wrong :
       {"-o m.h5", "--format fits", "--observer 2", "--observer=-1", "--time 5", "--format sncosmo"}) {
    BOOST_TEST(affray(std::string("export m.h5 ") + wrong).status == 2, wrong);
  }
}

BOOST_AUTO_TEST_CASE(the_command_line_explains_itself) {
  BOOST_TEST(affray("--version").output.starts_with("affray "));
  BOOST_TEST(contains(affray("--help").output, {"run MANIFEST", "compare A.h5 B.h5"}));
  BOOST_TEST(contains(affray("run --help").output, {"--set", "--threads"}));
  BOOST_TEST(contains(affray("rnu m.yaml").log, {"did you mean 'run'"}));
  for (const char* wrong :
       {"", "run", "run m.yaml m.yaml", "run absent.yaml", "run m.yaml --threads 0", "run m.yaml --threads two",
        "run m.yaml -q -v", "check m.yaml -o r.h5", "run m.yaml -o ''"}) {
    BOOST_TEST(affray(wrong).status == 2, wrong);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

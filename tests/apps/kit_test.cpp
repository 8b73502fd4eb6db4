#include "apps/program.hpp"

namespace affray::test {
namespace {

const std::filesystem::path source_tree = AFFRAY_SOURCE;

BOOST_FIXTURE_TEST_SUITE(kit, Program)

BOOST_AUTO_TEST_CASE(conformance_finds_each_kind_of_fault) {
  BOOST_TEST(affray("conform test_opacity m.yaml").status == 0);
  const std::map<std::string, std::string> checks{
      {"construct", "finite"}, {"throw_int", "finite"},          {"nan", "finite"},      {"negative", "finite"},
      {"drift", "repeatable"}, {"overwrite", "keeps the rules"}, {"race", "thread-safe"}};
  for (const auto& [fault, check] : checks) {
    const Exit exit = affray("conform test_opacity m.yaml --set opacity.0.fault=" + fault);
    BOOST_TEST(exit.status == 1);
    BOOST_TEST(contains(exit.output, {"FAIL  " + check, "test_opacity does not conform"}));
  }
  BOOST_TEST(contains(affray("conform test_model --set model.claim=1.1").output, {"FAIL", "ModelInfo::mass"}));
  BOOST_TEST(contains(affray("conform test_solver --set solver.fault=nan").output, {"FAIL  finite"}));
  BOOST_TEST(contains(affray("conform test_model m.yaml").log, {"m.yaml", "does not use test_model"}));
  BOOST_TEST(contains(affray("conform bad_abi").log, {"bad_abi", "ABI 999"}));
}

BOOST_AUTO_TEST_CASE(bundled_plugins_conform) {
  for (const std::string name : {"model_toy_ia", "geometry_cartesian", "opacity_lte", "transfer_affine3d",
                                 "transfer_cmf1d", "source_thermal --set source.temperature=model"}) {
    const Exit exit = affray("conform " + name + " --set geometry.cells=8");
    BOOST_TEST(exit.status == 0, exit.output << exit.log);
  }
}

BOOST_AUTO_TEST_CASE(bundled_heatings_conform) {
  folder.write("power.csv", "t [d], L [erg/s]\n1, 1e44\n200, 1e42\n");
  for (const std::string name : {"heating_decay", "heating_rprocess", "heating_table --set heating.0.path=power.csv",
                                 "heating_magnetar --set 'heating.0.period=5 ms' --set heating.0.field_gauss=1e14"}) {
    const Exit exit = affray("conform " + name);
    BOOST_TEST(exit.status == 0, exit.output << exit.log);
  }
}

BOOST_AUTO_TEST_CASE(conformance_finds_each_fault_of_a_heating) {
  const std::map<std::string, std::string> causes{{"overwrite", "must add"},
                                                  {"temperature", "not yet known"},
                                                  {"early_nan", "faulty_heating"},
                                                  {"memory", "other times"},
                                                  {"vacuum", "no gas"},
                                                  {"excess", "released_power"}};
  for (const auto& [fault, cause] : causes) {
    const Exit exit = affray("conform faulty_heating --set heating.0.fault=" + fault +
                             (fault == "vacuum" ? " --set 'solver={plugin: transfer_affine3d}'" : ""));
    BOOST_TEST(exit.status == 1);
    BOOST_TEST(contains(exit.output, {"FAIL  keeps the rules", cause}));
  }
}

BOOST_AUTO_TEST_CASE(new_plugin_spoils_nothing) {
  folder.write("mine/work.txt", "precious");
  const auto before = files();
  const std::map<std::string, std::string> causes{{"opacity mine", "exists already"},
                                                  {"opacty fog", "did you mean 'opacity'"},
                                                  {"opacity ../fog", "cannot name a plugin"},
                                                  {"opacity opacity_lte", "already"},
                                                  {"model test", "CMake keeps"}};
  for (const auto& [operands, cause] : causes) {
    const Exit exit = affray("new-plugin " + operands);
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(contains(exit.log, {cause}));
  }
  BOOST_TEST((files() == before));
}

BOOST_AUTO_TEST_CASE(the_manual_shows_what_the_program_writes) {
  BOOST_TEST(
      affray("plugins --markdown", "AFFRAY_PLUGIN_PATH=").output == read_file(source_tree / "docs/parameters.md"),
      "renew it with: build/bin/affray plugins --markdown > docs/parameters.md");
  affray("new-plugin opacity haze");
  const std::string code = read_file(folder / "haze/haze.cpp");
  BOOST_TEST(contains(read_file(source_tree / "docs/plugins.md"), {code}));
  BOOST_TEST(occurrences(code, "\n") < 40U);
  affray("new-plugin heating embers");
  const std::string heating = read_file(folder / "embers/embers.cpp");
  BOOST_TEST(contains(read_file(source_tree / "docs/heating.md"), {heating}));
  BOOST_TEST(occurrences(heating, "\n") < 30U);
}

BOOST_AUTO_TEST_CASE(every_example_is_valid) {
  std::size_t examples = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_tree / "share/examples")) {
    if (entry.path().extension() == ".yaml") {
      const Exit exit = affray("check '" + entry.path().string() + "'");
      BOOST_TEST((exit.status == 0 && occurrences(exit.log, "warning") == 0), entry.path() << exit.log);
      ++examples;
    }
  }
  BOOST_TEST(examples >= 5U);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace affray::test

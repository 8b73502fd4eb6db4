#include <dlfcn.h>
#include <sys/stat.h>

#include <csignal>

#include "apps/program.hpp"

namespace affray::test {
namespace {

namespace fs = std::filesystem;

/// Starts with a good result in m.h5, which no failure may touch.
struct Refusals : Program {
  Refusals() { BOOST_REQUIRE(affray("run m.yaml").status == 0); }

  void check_fails(int status, const std::string& arguments, const std::vector<std::string>& words,
                   const std::string& before = "") const {
    const auto earlier = files();
    const Exit exit = affray("run m.yaml " + arguments, before);
    BOOST_TEST(exit.status == status, "status " << exit.status << " after: " << exit.log);
    BOOST_TEST(contains(exit.log, words));
    BOOST_TEST((files() == earlier), "files changed after: " << exit.log);
  }

  /// The solver is set to fail with status 1, so status 2 shows that the refusal came before the solve.
  void check_refused(const std::string& arguments, const std::vector<std::string>& words,
                     const std::string& before = "") const {
    check_fails(2, "--set solver.fault=throw " + arguments, words, before);
  }

  void check_edit(const std::string& from, const std::string& to, const std::vector<std::string>& words) const {
    std::string text = black_sphere;
    folder.write("m.yaml", text.replace(text.find(from), from.size(), to));
    check_refused("", words);
  }

  void check_model(const std::string& contents, const std::vector<std::string>& words) const {
    folder.write("model.txt", contents);
    check_refused("--set 'model={plugin: model_file, path: model.txt}' --set inner_boundary=null", words);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(refusals, Refusals)

BOOST_AUTO_TEST_CASE(a_misspelt_key_or_plugin) {
  check_edit("r_outer", "r_outre", {"m.yaml:2: model.r_outre: unknown key", "did you mean 'r_outer'?"});
  check_edit("observers", "observer", {"m.yaml:10: observer: unknown key", "did you mean 'observers'?"});
  check_edit("source_thermal", "source_termal", {"m.yaml:6: source.plugin:", "did you mean 'source_thermal'?"});
  check_edit("probes", "geometry", {"m.yaml:13: geometry: repeated key", "line 3"});
}

BOOST_AUTO_TEST_CASE(a_missing_or_wrong_unit) {
  check_edit("1e15 cm", "1e15", {"m.yaml:2: model.r_outer:", "no unit", "cm"});
  check_edit("2000 A", "2000 K", {"m.yaml:9: wavelengths.min:", "unit of temperature", "nm"});
}

BOOST_AUTO_TEST_CASE(the_speed_of_light) {
  for (const char* speed : {"1 c", "3e5 km/s"}) {
    check_edit("0.03 c", speed, {"m.yaml:2: model.v_outer:", "speed of light"});
  }
}

BOOST_AUTO_TEST_CASE(a_negative_density) {
  check_edit("mass: 1 Msun", "density: -1e-13 g/cm3", {"m.yaml:2: model.density:", "above 0"});
  check_model("1\n10\n1e9\n1 -8.64e14 -8.64e14 -8.64e14 -1e-13\n1 1 0 0 0\n", {"model.txt:", "density", "negative"});
}

BOOST_AUTO_TEST_CASE(a_truncated_model) {
  check_model("3\n10\n1 5000 -13 1 1 0 0 0\n2 10000 -14 1 1 0 0 0\n", {"model.txt", "ends", "3"});
  const std::string whole = read_file(reference_path("lopsided.h5"));
  check_model(whole.substr(0, whole.size() / 2), {"model.txt", "truncated"});
}

BOOST_AUTO_TEST_CASE(a_plugin_of_the_wrong_kind_or_abi) {
  const std::string place = "m.yaml:5: opacity.0.plugin:";
  check_edit("test_opacity", "bad_place", {place, "'bad_place' is of the kind 'model'", "opacity_grey"});
  check_edit("test_opacity", "bad_abi", {place, "bad_abi.so", "ABI 999", "rebuild"});
  check_edit("test_opacity", "bad_runtime", {place, "bad_runtime.so", "C++ runtime alien"});
  check_edit("test_opacity", "bad_kind", {place, "bad_kind.so", "unknown kind 'gravity'"});
  check_edit("test_opacity", "bad_name", {place, "bad_name.so", "other_name"});
  check_edit("test_opacity", "bad_symbol", {place, "bad_symbol.so", "not an Affray plugin"});
  folder.write("mine/bad_symbol.so", "not a shared object");
  check_refused("", {place, "cannot load", "mine/bad_symbol.so"}, "AFFRAY_PLUGIN_PATH=mine");
}

BOOST_AUTO_TEST_CASE(an_unwritable_output) {
  check_refused("-o absent/r.h5", {"absent/r.h5: cannot write", "no folder"});
  check_refused("-o .", {"cannot write", "a folder"});
  check_refused("-o ./m.yaml", {"m.yaml: cannot write", "an input"});
  check_refused("-o m.h5 --set opacity.0.table=m.h5", {"m.h5: cannot write", "an input"});
  BOOST_REQUIRE(mkfifo((folder / "pipe").c_str(), 0600) == 0);
  check_refused("-o pipe", {"pipe: cannot write", "not a regular file"});
  fs::permissions(folder / "m.h5", fs::perms::owner_read);
  check_refused("", {"m.h5: cannot write", "read-only"});
}

/// It reserves terabytes of addresses, so it cannot start under `ulimit -v`.
bool under_address_sanitizer() { return dlsym(RTLD_DEFAULT, "__asan_init") != nullptr; }

BOOST_AUTO_TEST_CASE(a_job_too_large_for_memory) {
  check_refused("--set opacity.0.bytes_per_node=1e15", {"m.yaml:3: geometry:", "memory", "fewer cells"});
  check_refused("--set solver.bytes=1e17", {"m.yaml:8: solver:", "memory", "100 PB"});
  check_refused("--set wavelengths.count=1e7 --set 'observers={sphere: 1e6}'", {"m.yaml:9: wavelengths:", "memory"});
  check_refused("--set wavelengths.count=1e12", {"wavelengths.count:", "at most"});
  if (!under_address_sanitizer()) {
    check_refused("--set geometry.cells=500", {"m.yaml:3: geometry:", "memory", "ulimit -v"}, "ulimit -v 1000000 &&");
  }
}

BOOST_AUTO_TEST_CASE(a_failure_during_the_run) {
  check_fails(1, "--set opacity.0.fault=throw", {"plugin 'test_opacity' failed: no such level"});
  check_fails(1, "--set opacity.0.fault=nan", {"plugin 'test_opacity' returned nan"});
  check_fails(1, "", {"m.h5: cannot write", "untouched"}, "ulimit -f 8 &&");
  check_fails(128 + SIGINT, "--set solver.fault=interrupt", {"solving"}, "exec");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

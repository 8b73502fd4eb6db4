#include <csignal>

#include "apps/program.hpp"
#include "model_file/samples.hpp"
#include "system/resources.hpp"

namespace affray::test {
namespace {

struct Batch : Program {
  void sweep(const std::string& lists) const { folder.write("m.yaml", black_sphere + "sweep: " + lists + "\n"); }
  std::string index() const { return read_file(folder / "out/index.csv"); }

  std::map<std::string, std::string> results(const std::string& name = "out") const {
    std::map<std::string, std::string> contents;
    for (const auto& entry : std::filesystem::directory_iterator(folder / name)) {
      if (const std::string file = entry.path().filename(); file != "logs" && file != "index.csv" && file != ".lock") {
        contents[file] = read_file(entry.path());
      }
    }
    return contents;
  }

  /// Starts a batch whose third member stalls, runs `meanwhile` in the shell, and returns how the batch ended.
  Exit interrupted(const std::string& meanwhile) const {
    sweep("{solver.fault: [none, stall], source.temperature: [5000 K, 6000 K]}");
    folder.write("stall", "");
    folder.write("job.sh", "\"$@\" &\nfor i in $(seq 6000); do [ -e stalled ] && break; sleep 0.01; done\n" +
                               meanwhile + "\nwait $!\n");
    Exit exit = affray("batch m.yaml -o out --workers 1", "sh job.sh");
    std::filesystem::remove(folder / "stall");
    return exit;
  }
};

BOOST_FIXTURE_TEST_SUITE(batch, Batch)

BOOST_AUTO_TEST_CASE(every_combination_gives_the_file_of_a_single_run) {
  sweep("{source.temperature: [5000 K, 1e4K], model.mass: [1 Msun, 2 Msun], probes: [null, [[0, 0.5, 0]]]}");
  BOOST_TEST(contains(affray("check m.yaml").output, {"members      8"}));
  BOOST_TEST(affray("batch m.yaml -o out --workers 3").status == 0);
  BOOST_TEST(index().starts_with("file,source.temperature,model.mass,probes,status,time_s,luminosity_erg_s,message\n"));
  BOOST_TEST(occurrences(index(), ",done,") == 8U);
  affray("run m.yaml -o one.h5 --set sweep=null --set 'model.mass=2 Msun' --set 'probes=[[0, 0.5, 0]]'");
  const std::string last = index().substr(index().rfind('\n', index().size() - 2) + 1);
  BOOST_TEST(contains(last, {"1e4K,2 Msun,\"[[0, 0.5, 0]]\",done,"}));
  BOOST_TEST((results().at(last.substr(0, last.find(','))) == read_file(folder / "one.h5")));

  BOOST_TEST(affray("batch m.yaml -o ranks", on_ranks(3)).status == 0);
  BOOST_TEST((results("ranks") == results()));
  BOOST_TEST(occurrences(read_file(folder / "ranks/index.csv"), ",done,") == 8U);
}

BOOST_AUTO_TEST_CASE(only_what_is_missing_or_changed_runs_again) {
  folder.write("a/model.txt", two_shells::artis);
  folder.write("a/abundances.txt", two_shells::artis_abundances);
  folder.write("b.csv", two_shells::table);
  sweep("{model.path: [a/model.txt, b.csv], model.epoch: [2 d, 3 d]}");
  const std::string command = "batch m.yaml -o out --set 'model={plugin: model_file}' --set inner_boundary=null";
  BOOST_TEST(contains(affray(command).log, {"0 up to date, 4 to run"}));
  const std::string first_index = index();
  BOOST_TEST(contains(affray(command).log, {"4 up to date, 0 to run"}));
  BOOST_TEST(index() == first_index);

  folder.write("a/abundances.txt", abundance_row(1, 0.5, 0.5) + abundance_row(2, 0.9, 0.1));
  BOOST_TEST(contains(affray(command).log, {"2 up to date, 2 to run"}));
  // A file that was looked for in vain counts too, under any of its names.
  std::filesystem::rename(folder / "a/abundances.txt", folder / "away");
  BOOST_TEST(contains(affray(command).log, {"2 up to date, 2 to run"}));
  std::filesystem::rename(folder / "away", folder / "a/abundances.txt.zst");
  BOOST_TEST(contains(affray(command).log, {"2 up to date, 2 to run"}));
  folder.write("out/" + results().begin()->first, "damaged");
  BOOST_TEST(contains(affray(command).log, {"3 up to date, 1 to run"}));
  BOOST_TEST(
      contains(affray(command + " --set 'sweep.model.epoch=[1.5 d, 2 d, 3 d]'").log, {"4 up to date, 2 to run"}));

  std::filesystem::copy(AFFRAY_TEST_PLUGINS "/test_solver.so", folder.path());
  const std::string own_copy = "AFFRAY_PLUGIN_PATH=.:$AFFRAY_PLUGIN_PATH";
  BOOST_TEST(contains(affray(command, own_copy).log, {"4 up to date"}));
  folder.write("test_solver.so", read_file(folder / "test_solver.so") + "rebuilt");
  BOOST_TEST(contains(affray(command, own_copy).log, {"0 up to date"}));
  BOOST_TEST(contains(affray(command + " --set geometry.cells=5", own_copy).log, {"0 up to date"}));
}

BOOST_AUTO_TEST_CASE(a_failed_member_stops_no_other) {
  sweep("{solver.fault: [crash, throw, '=cmd|x', -1, diverge, none]}");
  BOOST_TEST(affray("batch m.yaml -o out", "ulimit -c 0;").status == 1);
  BOOST_TEST(contains(
      index(), {",crash,failed,,,its process ended by signal 6", ",throw,failed,", "test_solver", "\n,'=cmd|x,failed,",
                "\n,-1,failed,", "m.yaml:15: solver.fault", ".h5,diverge,not_converged,", ".h5,none,done,"}));
  BOOST_TEST(results().size() == 2U);
  BOOST_TEST(affray("batch m.yaml -o out --set 'sweep.solver.fault=[diverge, none]'").status == 3);
}

BOOST_AUTO_TEST_CASE(a_bad_sweep_is_refused_before_anything_is_written) {
  const std::map<std::string, std::string> causes{
      {"{solver.bites: [1, 2]}", "m.yaml:15: solver.bites: unknown key; did you mean 'bytes'"},
      {"{solver.bytes: 1}", "expected a list"},
      {"{solver.bytes: []}", "expected a list"},
      {"{solver.bytes: [1, 1]}", "listed twice"},
      {"{solver.bytes: [1], solver: [{plugin: test_solver}]}", "would replace"},
      {"{a: &ten [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], b: *ten, c: *ten, d: *ten, e: *ten, f: *ten}", "over 100000 members"},
      {"{opacity.3.fault: [none]}", "no item '3'"},
      {"", "a batch needs this section"}};
  for (const auto& [lists, cause] : causes) {
    sweep(lists);
    const Exit exit = affray("batch m.yaml -o out");
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(contains(exit.log, {cause}));
  }
  sweep("{solver.bytes: [1, 2]}");
  BOOST_TEST(contains(affray("batch m.yaml -o out --set solver.bytes=3").log, {"the sweep sets this too"}));
  BOOST_TEST(contains(affray("batch m.yaml -o m.yaml").log, {"cannot write the batch there"}));
  BOOST_TEST(files().size() == 1U);
}

BOOST_AUTO_TEST_CASE(a_killed_batch_ends_with_the_same_results) {
  BOOST_TEST(interrupted("touch out/.affray-1-0.part; kill -KILL $!").status == 128 + SIGKILL);
  BOOST_TEST(contains(affray("batch m.yaml -o out").log, {"2 up to date, 2 to run"}));
  BOOST_TEST(affray("batch m.yaml -o whole").status == 0);
  BOOST_TEST((results() == results("whole")));
}

BOOST_AUTO_TEST_CASE(a_signal_leaves_checkpoints_and_a_true_index) {
  BOOST_TEST(interrupted("kill -TERM $!").status == 128 + SIGTERM);
  BOOST_TEST(occurrences(index(), ",done,") == 2U);
  BOOST_TEST(occurrences(index(), ",pending,") == 2U);
  BOOST_TEST(results().rbegin()->first.ends_with(".h5.checkpoint"));
  // That checkpoint is then from other inputs, which must not fail its member.
  BOOST_TEST(affray("batch m.yaml -o out --set geometry.cells=5").status == 0);
  BOOST_TEST(results().size() == 4U);
}

BOOST_AUTO_TEST_CASE(a_second_batch_is_kept_out) {
  const Exit exit = interrupted("\"$@\"; echo second $?; rm stall");
  BOOST_TEST(exit.status == 0);
  BOOST_TEST(contains(exit.output + exit.log, {"second 2", "out: another batch is writing this folder"}));
}

BOOST_AUTO_TEST_CASE(a_failed_write_loses_no_finished_result) {
  sweep("{geometry.cells: [4, 5]}");
  affray("batch m.yaml -o out");
  const auto before = results();
  BOOST_TEST(affray("batch m.yaml -o out --set 'model.mass=2 Msun'", "ulimit -f 16;").status == 1);
  BOOST_TEST(occurrences(index(), "File too large") == 2U);
  BOOST_TEST((results() == before));
  BOOST_TEST(contains(affray("batch m.yaml -o out").log, {"2 up to date"}));
}

BOOST_AUTO_TEST_CASE(members_that_do_not_fit_side_by_side_take_turns) {
  const auto fifth = static_cast<long>(available_memory().bytes / 5);
  sweep("{solver.bytes: [" + std::to_string(3 * fifth) + ", " + std::to_string(3 * fifth + 1) + ", 1e18]}");
  const Exit exit = affray("batch m.yaml -o out --workers 2");
  BOOST_TEST(contains(exit.log, {"going on with 1 at a time", "2 done", "1 failed", "too large for memory"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace affray::test

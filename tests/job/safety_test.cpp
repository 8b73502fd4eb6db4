// No run loses a file, or passes a doubtful answer in silence.
#include <csignal>

#include "affray/log.hpp"
#include "apps/program.hpp"
#include "job/checkpoint_store.hpp"
#include "log/warnings.hpp"
#include "result/hdf5_file.hpp"
#include "result/stored_result.hpp"
#include "system/output_lock.hpp"

namespace affray::test {
namespace {

const std::string artis_model = "1\n1.0\n1 10000 -10 0 0 0 0 0\n";
const std::string artis_abundances = "1 0 0 0 0 0 0 0 0 0 0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n";
const std::string from_artis = " --set 'model={plugin: model_file, path: model.txt}' --set inner_boundary=null";
const std::string one_member = " --set 'sweep.source.temperature=[9000 K]'";

struct Safety : Program {
  void check_refused(const std::string& arguments, const std::vector<std::string>& words,
                     const std::string& before = "") const {
    const auto earlier = files();
    const Exit exit = affray(arguments, before);
    BOOST_TEST(exit.status == 2, arguments << ": " << exit.log);
    BOOST_TEST(contains(exit.log, words));
    BOOST_TEST((files() == earlier), "files changed after: " << arguments);
  }

  /// Runs `meanwhile` in the shell while the command stalls in its solver. There, $! is the command's process.
  Exit stalled(const std::string& command, const std::string& meanwhile, const std::string& launcher = "") const {
    folder.write("stall", "");
    folder.write("job.sh", "env \"$@\" &\nfor i in $(seq 6000); do [ -e stalled ] && break; sleep 0.01; done\n" +
                               meanwhile + "\nwait $!\n");
    Exit exit = affray(command + " --set solver.fault=stall", "sh job.sh " + launcher);
    std::filesystem::remove(folder / "stall");
    std::filesystem::remove(folder / "stalled");
    return exit;
  }

  std::string warnings_of(const std::string& result) const {
    return Hdf5Reader(folder / result).text_attribute("warnings");
  }

  std::string only_member() const {
    const std::string index = read_file(folder / "out/index.csv");
    const std::size_t row = index.find('\n') + 1;
    return "out/" + index.substr(row, index.find(',', row) - row);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(safety, Safety)

BOOST_AUTO_TEST_CASE(no_output_replaces_a_file_that_is_read_or_looked_for) {
  folder.write("model.txt", artis_model);
  for (const char* name : {"abundances.txt", "./abundances.txt.xz"}) {
    check_refused("run m.yaml -o " + std::string(name) + from_artis, {name, "it is an input"});
  }
  folder.write("abundances.txt", artis_abundances);
  std::filesystem::create_symlink("abundances.txt", folder / "link.h5");
  std::filesystem::create_symlink("abundances.txt", folder / "r.h5.checkpoint");
  std::filesystem::copy(AFFRAY_TEST_PLUGINS "/test_solver.so", folder.path());
  for (const char* name : {"abundances.txt", "link.h5", "r.h5", "test_solver.so"}) {
    check_refused("run m.yaml -o " + std::string(name) + from_artis, {name, "it is an input"},
                  "AFFRAY_PLUGIN_PATH=.:$AFFRAY_PLUGIN_PATH");
  }
}

BOOST_AUTO_TEST_CASE(no_output_enters_a_folder_of_atomic_data) {
  const std::string header = " ionization potential (Ky): 65747.8\n a remark\n 2 1\n";
  folder.write("data/data.ion", "1400\n" + header +
                                    "       0.000  3p2        1    1    1     F\n"
                                    "   20000.000  3p4s       1    2    3     F\n");
  folder.write("data/Atoms/data.atom.si1", " a title\n" + header +
                                               "      0.0003p2        12    1    1\n"
                                               "  20000.0003p4s       12    2    3\n"
                                               "    1    2 -1.000\n");
  const std::string run =
      "run m.yaml --set 'model.composition=[Si 1]' --set 'opacity=[{plugin: opacity_lte, atomic_data: data}]' -o ";
  const Exit beside = affray(run + "data/r.h5", "AFFRAY_CACHE=cache");
  BOOST_TEST(beside.status == 0, beside.log);
  // The data now come from the cache, so no reader looks for this file.
  const Exit within = affray(run + "data/Atoms/data.atom.si2", "AFFRAY_CACHE=cache");
  BOOST_TEST(contains(within.log, {"it is an input"}));
  BOOST_TEST(!std::filesystem::exists(folder / "data/Atoms/data.atom.si2"));
}

BOOST_AUTO_TEST_CASE(a_batch_stays_current_when_its_plugins_move) {
  std::filesystem::create_directory(folder / "old");
  std::filesystem::copy(AFFRAY_TEST_PLUGINS "/test_solver.so", folder / "old");
  affray("batch m.yaml -o out" + one_member, "AFFRAY_PLUGIN_PATH=old:$AFFRAY_PLUGIN_PATH");
  std::filesystem::remove_all(folder / "old");
  BOOST_TEST(contains(affray("batch m.yaml -o out" + one_member).log, {"1 up to date"}));
}

BOOST_AUTO_TEST_CASE(a_batch_sees_a_second_file_come_and_go) {
  folder.write("model.txt", artis_model);
  const std::string command = "batch m.yaml -o out" + from_artis + one_member;
  BOOST_TEST(contains(affray(command).log, {"1 to run"}));
  folder.write("notes.txt", "no input");
  BOOST_TEST(contains(affray(command).log, {"0 to run"}));
  folder.write("abundances.txt", artis_abundances);
  BOOST_TEST(contains(affray(command).log, {"1 to run"}));
  BOOST_TEST(contains(affray(command).log, {"0 to run"}));
  std::filesystem::remove(folder / "abundances.txt");
  BOOST_TEST(contains(affray(command).log, {"1 to run"}));
}

BOOST_AUTO_TEST_CASE(a_second_run_is_kept_from_the_same_output_only) {
  std::filesystem::create_directory_symlink(".", folder / "here");
  const Exit exit =
      stalled("run m.yaml", "$1 run m.yaml -o here/m.h5; echo same $?; $1 run m.yaml -o n.h5; echo other $?; rm stall");
  BOOST_TEST(exit.status == 0);
  BOOST_TEST(contains(exit.output + exit.log, {"same 2", "other 0", "here/m.h5: another run is writing this file"}));
}

BOOST_AUTO_TEST_CASE(either_kind_of_lock_excludes_and_leaves_nothing) {
  const auto earlier = files();
  for (const auto means : {OutputLock::Means::in_folder, OutputLock::Means::own_file}) {
    for (int round = 0; round < 2; ++round) {
      const OutputLock first(folder / "r.h5", means);
      const OutputLock neighbour(folder / "s.h5", means);
      AFFRAY_CHECK_REFUSED(OutputLock(folder / "r.h5", means), "another run");
      AFFRAY_CHECK_REFUSED(OutputLock(folder / "r.h5", means), "another run");
    }
    BOOST_TEST((files() == earlier));
  }
}

BOOST_AUTO_TEST_CASE(tasks_that_mpi_does_not_join_are_refused) {
  for (const char* launcher : {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0", "SLURM_NTASKS=4 SLURM_PROCID=3",
                               "SLURM_NTASKS=4 SLURM_STEP_ID=0", "PMI_SIZE=4"}) {
    check_refused("run m.yaml", {"started 4 tasks", "MPI joins 1", "--mpi=pmix"}, launcher);
  }
  check_refused("batch m.yaml -o out" + one_member, {"started 2 tasks"}, "SLURM_STEP_NUM_TASKS=2");
  // A batch script, a step of one task, a farm of tasks, and mpirun with one daemon on each of three nodes.
  for (const std::string& launcher :
       std::vector<std::string>{"SLURM_NTASKS=4 SLURM_PROCID=0", "SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=1",
                                "SLURM_STEP_NUM_TASKS=4 AFFRAY_ALONE=1", on_ranks(2) + " env SLURM_STEP_NUM_TASKS=3"}) {
    const Exit exit = affray("run m.yaml", launcher);
    BOOST_TEST(exit.status == 0, launcher << ": " << exit.log);
  }
}

BOOST_AUTO_TEST_CASE(a_strangers_index_is_kept) {
  for (const char* contents :
       {"name,redshift\nSN 2011fe,0.0008\n", "file,status,time_s,luminosity_erg_s,message,notes\n"}) {
    folder.write("out/index.csv", contents);
    check_refused("batch m.yaml -o out" + one_member, {"out/index.csv", "not the index of a batch"});
  }
  folder.write("out/index.csv",
               "\xEF\xBB\xBF"
               "file,model.epoch,status,time_s,luminosity_erg_s,message\r\n");
  BOOST_TEST(affray("batch m.yaml -o out" + one_member).status == 0);
}

BOOST_AUTO_TEST_CASE(a_flipped_bit_anywhere_in_a_result_is_found) {
  affray("batch m.yaml -o out" + one_member);
  const std::string member = only_member();
  const std::string whole = read_file(folder / member);
  for (std::size_t from_end = 1; from_end <= whole.size(); from_end += from_end < 30 ? 1 : 331) {
    std::string damaged = whole;
    damaged[whole.size() - from_end] ^= 0x20;
    AFFRAY_CHECK_REFUSED(read_result(folder.write(member, damaged)), member, "checksum");
  }
  check_refused("export " + member, {"checksum"});
  BOOST_TEST(contains(affray("batch m.yaml -o out" + one_member).log, {"1 to run"}));
  BOOST_TEST((read_file(folder / member) == whole));
}

BOOST_AUTO_TEST_CASE(warnings_are_ranked_by_what_they_put_in_doubt) {
  forget_warnings();
  log_warning(Doubt::job, "g");
  log_warning("c");
  log_warning(Doubt::ingredient, "d", 0.358);
  log_warning(Doubt::ingredient, "f", 0.0127);
  log_warning(Doubt::convergence, "a", 0.01);
  log_warning("e, whose words of a checkpoint that did not converge by 90% count for nothing");
  log_warning(Doubt::spectra, "c", 0.04);
  log_warning(Doubt::validity, "b");
  log_warning("d");
  std::string order;
  for (const std::string& warning : recorded_warnings()) {
    order += warning.front();
  }
  BOOST_TEST(order == "abcdefg");
}

BOOST_AUTO_TEST_CASE(a_result_keeps_every_warning_and_the_index_the_gravest) {
  const std::string log = affray("run m.yaml").log;
  BOOST_TEST(occurrences(warnings_of("m.h5"), "\n") == occurrences(log, " warning: "));
  const std::string doubtful = " --set 'geometry.v_max=0.02 c' --set solver.fault=diverge";
  BOOST_TEST(affray("batch m.yaml -o out" + doubtful + one_member).status == 3);
  const std::string warnings = warnings_of(only_member());
  BOOST_TEST(warnings.starts_with("the run did not converge"));
  BOOST_TEST(contains(warnings, {"solver.max_iterations", "\nthe grid holds"}));
  std::filesystem::remove_all(folder / "out/logs");
  affray("batch m.yaml -o out" + doubtful + one_member);
  BOOST_TEST(contains(read_file(folder / "out/index.csv"), {",\"the run did not converge"}));
}

BOOST_AUTO_TEST_CASE(a_checkpoint_carries_the_warnings_of_the_steps_that_it_spares) {
  const Manifest manifest = load_manifest(folder / "m.yaml", {});
  forget_warnings();
  log_warning(Doubt::spectra, "a doubt from a finished step");
  log_warning(Doubt::job, "no checkpoint was saved");
  CheckpointStore(folder / "r.h5", manifest, {}, Ranks::alone(), {}).save({});
  forget_warnings();
  log_warning("a milder one");
  CheckpointStore resumed(folder / "r.h5", manifest, {}, Ranks::alone(), {.resume = Resume::yes});
  BOOST_TEST(recorded_warnings() == std::vector<std::string>({"a doubt from a finished step", "a milder one"}),
             boost::test_tools::per_element());
  BOOST_TEST(resumed.take_saved().empty());
}

BOOST_AUTO_TEST_CASE(sigusr1_saves_a_checkpoint_through_mpirun_and_in_a_batch) {
  const Exit exit = stalled("run m.yaml", "kill -USR1 $!", on_ranks(2));
  BOOST_TEST(exit.status == 128 + SIGUSR1, exit.log);
  BOOST_TEST(contains(affray("run m.yaml --resume --set solver.fault=stall").log, {"resuming from", "wrote m.h5"}));
  BOOST_TEST(stalled("batch m.yaml -o out" + one_member, "kill -USR1 $!").status == 128 + SIGUSR1);
  BOOST_TEST(std::ranges::any_of(files(), [](const auto& file) { return file.first.ends_with(".checkpoint"); }));
}

BOOST_AUTO_TEST_CASE(a_truncated_plugin_is_refused_by_name) {
  const std::string whole = read_file(AFFRAY_TEST_PLUGINS "/test_solver.so");
  const std::string first = "AFFRAY_PLUGIN_PATH=p:$AFFRAY_PLUGIN_PATH";
  for (const std::string& cut : {whole.substr(0, 100), whole.substr(0, 9000), whole.substr(0, whole.size() - 1),
                                 whole.substr(0, 9000) + std::string(whole.size() - 9000, '\0')}) {
    folder.write("p/test_solver.so", cut);
    check_refused("check m.yaml", {"p/test_solver.so", "truncated"}, first);
  }
  const Exit listing = affray("plugins", "AFFRAY_PLUGIN_PATH=p");
  BOOST_TEST(listing.status == 0);
  BOOST_TEST(contains(listing.log + listing.output, {"p/test_solver.so", "truncated", "source_thermal"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

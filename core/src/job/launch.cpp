#include "job/launch.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <boost/mpi/environment.hpp>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "affray/error.hpp"
#include "affray/text_input.hpp"
#include "job/mpi_ranks.hpp"
#include "log/console.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

/// Beyond the channels of Ranks::post().
constexpr int failure_channel = 100;

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

std::optional<double> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return parse_number(text != nullptr ? text : "");
}

bool works_alone() { return number_in("AFFRAY_ALONE").value_or(0) != 0; }

bool under_launcher() {
  return !works_alone() && (is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMIX_RANK") || is_set("PMI_RANK"));
}

/// The variable in which the innermost launcher counts its tasks, if any. Within a Slurm job, mpirun's ranks inherit
/// the count of the step that started its daemons.
const char* task_count_variable() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (is_set(variable)) {
      return variable;
    }
  }
  if (is_set("PRTE_LAUNCHED")) {
    return nullptr;
  }
  if (is_set("SLURM_STEP_NUM_TASKS")) {
    return "SLURM_STEP_NUM_TASKS";
  }
  // A batch script has this one too, but is no step and runs once. Slurm numbers its own steps from the top.
  constexpr double first_special_step = 0xFFFFFFF0;
  const bool is_step = number_in("SLURM_STEP_ID").value_or(first_special_step) < first_special_step;
  return is_step || number_in("SLURM_PROCID").value_or(0) > 0 ? "SLURM_NTASKS" : nullptr;
}

/// A launcher binds each rank to cores of its own, or lets several share some.
void share_machine(const boost::mpi::communicator& world) {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle);
  const MpiRanks neighbours({handle, boost::mpi::comm_take_ownership});
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof(allowed), &allowed);
  std::vector<double> users(CPU_SETSIZE);
  for (std::size_t core = 0; core < users.size(); ++core) {
    users[core] = CPU_ISSET(core, &allowed) ? 1 : 0;
  }
  neighbours.sum(users);
  double cores = 1e-6;
  for (std::size_t core = 0; core < users.size(); ++core) {
    cores += CPU_ISSET(core, &allowed) ? 1 / users[core] : 0;
  }
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    set_thread_count(std::max(1, static_cast<int>(cores)));
  }
  share_memory_among(neighbours.count());
}

/// Whether no other rank failed first. Of those that fail at the same moment, the lowest speaks.
bool wins_the_word(const boost::mpi::communicator& world) {
  using namespace std::chrono_literals;
  const auto heard_from = [&](int below) {
    bool heard = false;
    // A probe that finds nothing lets MPI make progress, so one may not be enough.
    for (int attempt = 0; attempt < 10; ++attempt) {
      while (const auto notice = world.iprobe(boost::mpi::any_source, failure_channel)) {
        world.recv(notice->source(), failure_channel);
        heard = heard || notice->source() < below;
      }
    }
    return heard;
  };
  // Bad input fails on all ranks at once, and the first rank's notice then saves the others theirs.
  std::this_thread::sleep_for(world.rank() == 0 ? 0ms : 300ms);
  if (heard_from(world.size())) {
    return false;
  }
  for (int rank = 0; rank < world.size(); ++rank) {
    if (rank != world.rank()) {
      world.isend(rank, failure_channel);
    }
  }
  std::this_thread::sleep_for(100ms);
  return !heard_from(world.rank());
}

}  // namespace

struct Launch::Mpi {
  // Should an exception escape, fail() has a better way to end than this destructor's.
  boost::mpi::environment environment{boost::mpi::threading::funneled, false};
  boost::mpi::communicator world;
  MpiRanks ranks{world};
};

Launch::Launch() {
  if (under_launcher()) {
    mpi_ = std::make_unique<Mpi>();
    share_machine(mpi_->world);
    if (ranks().index() > 0) {
      log_errors_only();
    }
  }
}

Launch::~Launch() = default;

const Ranks& Launch::ranks() const { return mpi_ ? mpi_->ranks : Ranks::alone(); }

void Launch::require_all_tasks() const {
  const char* variable = works_alone() ? nullptr : task_count_variable();
  const std::optional<double> tasks = variable != nullptr ? number_in(variable) : std::nullopt;
  if (tasks && *tasks != static_cast<double>(ranks().count())) {
    throw InputError({},
                     fmt::format("the launcher started {} tasks ({}), but MPI joins {}, so they would repeat each "
                                 "other's work and write one output. Use 'srun --mpi=pmix', or the mpirun of the "
                                 "MPI that Affray was built with; if each task has work of its own, set AFFRAY_ALONE=1",
                                 *tasks, variable, ranks().count()));
  }
}

void Launch::fail(std::string_view message, int status) const {
  if (ranks().count() == 1) {
    log_error(message);
    return;
  }
  if (wins_the_word(mpi_->world)) {
    log_error(ranks().index() == 0 ? std::string(message) : fmt::format("on rank {}: {}", ranks().index(), message));
  } else {
    std::this_thread::sleep_for(std::chrono::seconds(10));
  }
  // The launcher ends the others. MPI_Abort would add a banner of its own.
  std::_Exit(status);
}

}  // namespace affray

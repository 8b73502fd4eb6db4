#include "batch/worker_pool.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <utility>

#include "affray/log.hpp"
#include "job/stop_signals.hpp"
#include "log/console.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

constexpr int status_of_error = 1;
constexpr int status_of_shortage = 4;
/// Fits a pipe, so that a worker never waits for its report to be read.
constexpr std::size_t longest_report = 4000;

[[noreturn]] void end_with(int status, std::string_view message, int report) {
  log_error(message);
  [[maybe_unused]] const auto written = write(report, message.data(), std::min(message.size(), longest_report));
  _exit(status);
}

std::string take_report(int report) {
  std::string message(longest_report, '\0');
  message.resize(std::max<ssize_t>(read(report, message.data(), message.size()), 0));
  close(report);
  return message;
}

}  // namespace

WorkerPool::WorkerPool(int workers, std::function<void(std::size_t)> work)
    : most_running_(workers), work_(std::move(work)) {
  // If the caller ignored it, the system would discard the workers' statuses.
  std::signal(SIGCHLD, SIG_DFL);
}

void WorkerPool::work_in_child(std::size_t task, int report) const {
  // In a group of its own, it hears of a Ctrl-C once, from the pool. A second signal would forfeit its checkpoint.
  setpgid(0, 0);
  for (const int signal : {SIGINT, SIGTERM, SIGALRM, SIGUSR1}) {
    std::signal(signal, SIG_DFL);
  }
  set_thread_count(std::max(1, thread_count() / most_running_));
  share_memory_among(most_running_);
  try {
    work_(task);
  } catch (const Stopped&) {
    _exit(status_of_error);
  } catch (const MemoryShortage& error) {
    end_with(status_of_shortage, error.what(), report);
  } catch (const std::bad_alloc&) {
    end_with(status_of_shortage, "out of memory", report);
  } catch (const std::exception& error) {
    end_with(status_of_error, error.what(), report);
  }
  _exit(0);
}

void WorkerPool::start(std::size_t task) {
  std::array<int, 2> ends{};
  const pid_t parent = getpid();
  const pid_t child = pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) == 0 ? fork() : -1;
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a worker; ask for fewer");
  }
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
      _exit(status_of_error);
    }
    work_in_child(task, ends[1]);
  }
  close(ends[1]);
  running_.push_back({child, ends[0], task, most_running_});
}

std::optional<WorkerPool::Ending> WorkerPool::bury(const Worker& worker, int status) {
  const std::string message = take_report(worker.report);
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) {
    return Ending{worker.task};
  }
  if (StopSignals::received() != 0 && message.empty()) {
    return std::nullopt;
  }
  // The kernel ends a process with SIGKILL when memory runs out.
  const bool lacked_memory =
      WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == status_of_shortage;
  if (lacked_memory && worker.sharers > 1) {
    most_running_ = std::min(most_running_, worker.sharers / 2);
    log_warning(fmt::format("a member ran short of memory; going on with {} at a time", most_running_));
    waiting_.push_front(worker.task);
    return std::nullopt;
  }
  if (WIFSIGNALED(status)) {
    return Ending{worker.task,
                  fmt::format("its process ended by signal {}: {}", WTERMSIG(status), strsignal(WTERMSIG(status)))};
  }
  return Ending{worker.task,
                message.empty() ? fmt::format("its process ended with status {}", WEXITSTATUS(status)) : message};
}

std::vector<WorkerPool::Ending> WorkerPool::poll() {
  if (StopSignals::received() != 0) {
    waiting_.clear();
    const int signal = StopSignals::received() == SIGUSR1 ? SIGUSR1 : SIGTERM;
    if (std::exchange(signal_sent_, signal) != signal) {
      StopSignals::stop_waiting();
      for (const Worker& worker : running_) {
        kill(worker.process, signal);
      }
    }
  }
  for (; !waiting_.empty() && std::ssize(running_) < most_running_; waiting_.pop_front()) {
    start(waiting_.front());
  }
  std::vector<Ending> endings;
  for (auto worker = running_.begin(); worker != running_.end();) {
    if (int status = 0; waitpid(worker->process, &status, WNOHANG) == worker->process) {
      if (std::optional<Ending> ending = bury(*worker, status)) {
        endings.push_back(std::move(*ending));
      }
      worker = running_.erase(worker);
    } else {
      ++worker;
    }
  }
  return endings;
}

}  // namespace affray

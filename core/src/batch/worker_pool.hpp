#pragma once

#include <sys/types.h>

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace affray {

/// Runs numbered tasks side by side, each in a forked process, so that not even a crash harms the others. They die
/// with this process. It must not have started OpenMP's threads, which a fork would lose.
class WorkerPool {
 public:
  struct Ending {
    std::size_t task = 0;
    /// Nothing if the task returned.
    std::optional<std::string> error{};
  };

  /// The workers divide this process's threads and memory.
  WorkerPool(int workers, std::function<void(std::size_t task)> work);

  bool has_room() const { return signal_sent_ == 0 && std::ssize(running_) + std::ssize(waiting_) < most_running_; }
  bool is_idle() const { return running_.empty() && waiting_.empty(); }
  void add(std::size_t task) { waiting_.push_back(task); }
  /// Starts what can be started, and returns what has ended; it does not wait. A task that runs short of memory is
  /// tried again beside fewer others. One that a stop signal cuts short is left out.
  std::vector<Ending> poll();

 private:
  struct Worker {
    pid_t process;
    /// The pipe through which it sends its error.
    int report;
    std::size_t task;
    int sharers;
  };

  void start(std::size_t task);
  [[noreturn]] void work_in_child(std::size_t task, int report) const;
  std::optional<Ending> bury(const Worker& worker, int status);

  int most_running_;
  std::function<void(std::size_t)> work_;
  std::deque<std::size_t> waiting_;
  std::vector<Worker> running_;
  int signal_sent_ = 0;
};

}  // namespace affray

#pragma once

#include <chrono>
#include <mutex>
#include <string>

namespace affray {

/// What Progress shows, for the core's own use: here the task may change its name.
class ProgressMeter {
 public:
  ProgressMeter(std::string task, double total_work);
  ~ProgressMeter();
  ProgressMeter(const ProgressMeter&) = delete;
  ProgressMeter& operator=(const ProgressMeter&) = delete;

  void rename(std::string task) { task_ = std::move(task); }
  /// Thread-safe.
  void advance(double work = 1);

 private:
  using Clock = std::chrono::steady_clock;

  std::string task_;
  double total_;
  double done_ = 0;
  bool on_terminal_;
  bool bar_shown_ = false;
  Clock::time_point start_ = Clock::now();
  double next_report_;
  std::mutex mutex_;
};

}  // namespace affray

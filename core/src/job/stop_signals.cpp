#include "job/stop_signals.hpp"

#include <unistd.h>

#include <atomic>
#include <string_view>

namespace affray {
namespace {

/// Within the 30 s that Slurm allows by default.
constexpr unsigned longest_wait = 25;

std::atomic<int> stop_signal = 0;

void ask_to_stop(int signal) {
  int first = 0;
  // Notice in good time, which a launcher may repeat.
  if (signal == SIGUSR1) {
    stop_signal.compare_exchange_strong(first, signal);
    return;
  }
  first = stop_signal;
  if ((first == 0 || first == SIGUSR1) && stop_signal.compare_exchange_strong(first, signal)) {
    alarm(longest_wait);
    if (isatty(STDERR_FILENO) == 1) {
      constexpr std::string_view notice = "\nSaving a checkpoint. Press Ctrl-C again to stop without one.\n";
      [[maybe_unused]] const auto written = write(STDERR_FILENO, notice.data(), notice.size());
    }
    return;
  }
  std::signal(first, SIG_DFL);
  std::raise(first);
}

}  // namespace

StopSignals::StopSignals() {
  stop_signal = 0;
  struct sigaction ask {};
  ask.sa_handler = ask_to_stop;
  ask.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], &ask, &previous_[i]);
  }
}

StopSignals::~StopSignals() {
  stop_waiting();
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], &previous_[i], nullptr);
  }
}

int StopSignals::received() { return stop_signal; }
void StopSignals::stop_waiting() { alarm(0); }

}  // namespace affray

#pragma once

#include <array>
#include <csignal>

#include "affray/api.hpp"
#include "system/stopped.hpp"

namespace affray {

/// While it lives, SIGINT and SIGTERM ask for a checkpoint. A second signal ends the process at once, and so does a
/// wait in which no checkpoint begins. SIGUSR1 asks too, and waits as long as it takes: mpirun passes that signal on
/// without killing its ranks.
class AFFRAY_API StopSignals {
 public:
  StopSignals();
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  /// The signal's number, or 0.
  static int received();
  /// A checkpoint has begun, and may take its time.
  static void stop_waiting();

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGALRM, SIGUSR1};
  std::array<struct sigaction, signals.size()> previous_{};
};

}  // namespace affray

#pragma once

#include <csignal>

#include "affray/api.hpp"

namespace affray {

/// Thrown when the run has saved a checkpoint after a signal, and must now end.
struct AFFRAY_API Stopped {
  int signal = SIGTERM;
};

}  // namespace affray

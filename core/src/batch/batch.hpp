#pragma once

#include "affray/job.hpp"
#include "batch/ledger.hpp"

namespace affray {

struct BatchOptions {
  /// Members at a time, on each rank.
  int workers = 1;
  double checkpoint_interval = 600;
};

/// Runs the members whose results in `folder` are missing or out of date. The first rank deals them out as workers fall
/// idle, and only its tally counts. After SIGINT or SIGTERM it throws Stopped, once the workers have saved checkpoints.
AFFRAY_API Tally run_batch(const Sweep& sweep, const std::filesystem::path& folder, const Ranks& ranks,
                           const BatchOptions& options);

}  // namespace affray

#pragma once

#include <filesystem>
#include <string>

#include "job/checkpoint_store.hpp"
#include "run/synthesis.hpp"

namespace affray {

/// Takes a manifest to its result file, with checkpoints on the way. Returns whether the run converged.
AFFRAY_API bool run_to_file(Manifest manifest, const std::filesystem::path& result, const Ranks& ranks,
                            CheckpointChoice checkpointing);

/// Such as "about 40 s on 2 threads".
AFFRAY_API std::string describe_time(const Forecast& forecast, const Ranks& ranks);

}  // namespace affray

#pragma once

#include <chrono>
#include <optional>

#include "affray/job.hpp"
#include "job/stop_signals.hpp"
#include "manifest/manifest.hpp"
#include "system/output_file.hpp"

namespace affray {

/// Keeps a run's checkpoints in one file beside its result. The first rank writes it, and every rank reads it.
class AFFRAY_API CheckpointStore final : public Checkpoints {
 public:
  /// With `resume` it reads the file, and refuses one that is damaged or from other inputs.
  CheckpointStore(const std::filesystem::path& result, const Manifest& manifest, const Gas& gas, const Ranks& ranks,
                  double interval, bool resume);

  /// From now on a signal asks for a checkpoint, and the interval runs.
  void start();
  /// The result is safe.
  void discard() const;

  bool due() const override;
  /// Throws Stopped after a signal.
  void save(SavedState pieces) override;
  SavedState take_saved() override { return std::move(saved_); }

 private:
  void write(SavedState pieces);

  const Ranks& ranks_;
  std::filesystem::path path_;
  std::optional<OutputFile> file_;
  std::string inputs_;
  std::chrono::duration<double> interval_;
  std::chrono::steady_clock::time_point last_;
  std::optional<StopSignals> signals_;
  SavedState saved_;
};

}  // namespace affray

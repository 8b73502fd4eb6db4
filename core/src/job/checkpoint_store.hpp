#pragma once

#include <chrono>
#include <optional>

#include "affray/job.hpp"
#include "job/provenance.hpp"
#include "job/run_inputs.hpp"
#include "job/stop_signals.hpp"
#include "system/output_file.hpp"

namespace affray {

enum class Resume {
  no,
  yes,        ///< a checkpoint that is damaged or from other inputs is refused
  if_useful,  ///< such a checkpoint is passed over
};

struct CheckpointChoice {
  double interval = 600;
  Resume resume = Resume::no;
};

/// Keeps a run's checkpoints in one file beside its result. The first rank writes it, and every rank reads it.
/// That rank must hold the result's OutputLock.
class AFFRAY_API CheckpointStore final : public Checkpoints {
 public:
  CheckpointStore(const std::filesystem::path& result, const Manifest& manifest, const Provenance& provenance,
                  const Ranks& ranks, const CheckpointChoice& choice);

  /// From now on a signal asks for a checkpoint, and the interval runs.
  void start();
  /// The result is safe.
  void discard() const;

  bool due() const override;
  /// Throws Stopped after a signal.
  void save(SavedState pieces) override;
  SavedState take_saved() override { return std::move(saved_); }

 private:
  void read(Resume resume);
  void write(SavedState pieces);

  const Ranks& ranks_;
  std::filesystem::path path_;
  std::optional<OutputFile> file_;
  RunInputs inputs_;
  std::chrono::duration<double> interval_;
  std::chrono::steady_clock::time_point last_;
  std::optional<StopSignals> signals_;
  SavedState saved_;
};

}  // namespace affray

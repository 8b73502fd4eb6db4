#include "job/run_to_file.hpp"

#include <fmt/core.h>

#include <chrono>

#include "affray/log.hpp"
#include "job/remarks.hpp"
#include "log/warnings.hpp"
#include "log/wording.hpp"
#include "result/result_writer.hpp"
#include "system/output_lock.hpp"
#include "system/resources.hpp"
#include "text/reading_log.hpp"

namespace affray {
namespace {

std::string describe_memory(const Forecast& forecast, double checkpoint_interval) {
  std::string text = format_bytes(forecast.peak_bytes);
  // Half, since the forecast of the time is good to a factor of two.
  if (forecast.checkpoint_bytes > 0 && forecast.core_seconds / thread_count() > checkpoint_interval / 2) {
    text += fmt::format(", or {} while a checkpoint is written",
                        format_bytes(forecast.peak_bytes + forecast.checkpoint_bytes));
  }
  return text;
}

}  // namespace

std::string describe_time(const Forecast& forecast, const Ranks& ranks) {
  const int threads = thread_count();
  std::string text = fmt::format("about {} on {} thread{}", format_duration(forecast.core_seconds / threads), threads,
                                 threads == 1 ? "" : "s");
  if (ranks.count() > 1) {
    text += fmt::format(" in each of {} ranks", ranks.count());
  }
  if (forecast.passes > 1) {
    text += fmt::format(", if it takes {} passes", forecast.passes);
  }
  return text;
}

bool run_to_file(Manifest manifest, const std::filesystem::path& result, const Ranks& ranks,
                 CheckpointChoice checkpointing) {
  const auto start = std::chrono::steady_clock::now();
  std::optional<OutputFile> output;
  std::optional<OutputLock> lock;
  if (ranks.index() == 0) {
    output.emplace(result, manifest.inputs);
    lock.emplace(result);
    output->remove_own_leftovers();
  }
  const ReadingLog reading;
  Synthesis synthesis(std::move(manifest), ranks);
  if (output) {
    // A new file would change a folder that was read whole.
    for (const std::filesystem::path& folder : reading.paths()) {
      output->spare({folder / result.filename()});
    }
  }
  Digests digests;
  const auto account_for_inputs = [&] {
    const std::set<std::filesystem::path> read = reading.paths();
    Provenance provenance = digests.of(synthesis.manifest(), read);
    if (output) {
      output->spare(input_paths(synthesis.manifest(), provenance));
      // The provenance lists no file below a folder that it counts whole.
      output->spare({read.begin(), read.end()});
    }
    return provenance;
  };
  const Provenance provenance = account_for_inputs();
  const Forecast& forecast = synthesis.forecast();
  if (ranks.any(ranks.index() == 0 && forecast.peak_bytes + forecast.checkpoint_bytes > forecast.available_bytes)) {
    log_warning(Doubt::job,
                fmt::format("a checkpoint takes {} more, which memory lacks, so only a signal will ask for one",
                            format_bytes(forecast.checkpoint_bytes)));
    checkpointing.interval = HUGE_VAL;
  }
  CheckpointStore checkpoints(result, synthesis.manifest(), provenance, ranks, checkpointing);
  checkpoints.start();
  log_info(fmt::format("solving with {}: {}, in {}", synthesis.manifest().solver.name(), describe_time(forecast, ranks),
                       describe_memory(forecast, checkpointing.interval)));
  Outcome outcome = synthesis.solve(checkpoints);
  if (!outcome.converged) {
    warn_of_no_convergence(outcome);
  }
  if (output) {
    // A plugin may have read more files during the solve.
    add_provenance(outcome.result, account_for_inputs());
    write_result(*output, std::move(outcome.result));
  }
  forget_warnings();
  checkpoints.discard();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  log_info(fmt::format("wrote {} after {}; peak memory {}", result.string(), format_duration(elapsed.count()),
                       format_bytes(peak_memory())));
  return outcome.converged;
}

}  // namespace affray

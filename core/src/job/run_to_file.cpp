#include "job/run_to_file.hpp"

#include <fmt/core.h>

#include <chrono>

#include "affray/log.hpp"
#include "log/wording.hpp"
#include "result/result_writer.hpp"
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
  if (ranks.index() == 0) {
    output.emplace(result, manifest.inputs);
  }
  const ReadingLog reading;
  Synthesis synthesis(std::move(manifest), ranks);
  const Provenance provenance = Digests().of(synthesis.manifest(), reading.paths());
  const Forecast& forecast = synthesis.forecast();
  if (ranks.any(ranks.index() == 0 && forecast.peak_bytes + forecast.checkpoint_bytes > forecast.available_bytes)) {
    log_warning(fmt::format("a checkpoint takes {} more, which memory lacks, so only a signal will ask for one",
                            format_bytes(forecast.checkpoint_bytes)));
    checkpointing.interval = HUGE_VAL;
  }
  CheckpointStore checkpoints(result, synthesis.manifest(), provenance, ranks, checkpointing);
  checkpoints.start();
  log_info(fmt::format("solving with {}: {}, in {}", synthesis.manifest().solver.name(), describe_time(forecast, ranks),
                       describe_memory(forecast, checkpointing.interval)));
  const Outcome outcome = synthesis.solve(checkpoints);
  if (output) {
    write_result(*output, synthesis, outcome, provenance);
  }
  checkpoints.discard();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  log_info(fmt::format("wrote {} after {}; peak memory {}", result.string(), format_duration(elapsed.count()),
                       format_bytes(peak_memory())));
  if (!outcome.converged) {
    log_warning(
        "the run did not converge, and its result is marked so; see convergence/ in it, and raise "
        "max_iterations or loosen the tolerance");
  }
  return outcome.converged;
}

}  // namespace affray

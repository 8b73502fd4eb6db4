#include <fmt/core.h>

#include <chrono>

#include "affray/log.hpp"
#include "commands.hpp"
#include "job/checkpoint_store.hpp"
#include "log/wording.hpp"
#include "result/result_writer.hpp"
#include "result/stored_result.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

namespace fs = std::filesystem;

/// A manifest often shares its name with its model, so only an earlier result is replaced without being named.
fs::path default_output(const fs::path& manifest) {
  const std::string stem = manifest.stem().string();
  std::error_code ignored;
  if (!fs::exists(stem + ".h5", ignored) || is_result(stem + ".h5")) {
    return stem + ".h5";
  }
  log_warning(fmt::format("{0}.h5 is not a result, so it is kept and the result goes to {0}.result.h5", stem));
  return stem + ".result.h5";
}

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

}  // namespace

ExitStatus run_command(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  Manifest manifest = load_manifest(arguments.operands[0], arguments.overrides);
  const Ranks& ranks = *arguments.ranks;
  const fs::path result = arguments.output ? fs::path(*arguments.output) : default_output(arguments.operands[0]);
  std::optional<OutputFile> output;
  if (ranks.index() == 0) {
    output.emplace(result, manifest.inputs);
  }
  Synthesis synthesis(std::move(manifest), ranks);
  CheckpointStore checkpoints(result, synthesis.manifest(), synthesis.gas(), ranks, arguments.checkpoint_interval,
                              arguments.resume);
  checkpoints.start();
  log_info(fmt::format("solving with {}: {}, in {}", synthesis.manifest().solver.name(),
                       describe_time(synthesis.forecast(), ranks), format_bytes(synthesis.forecast().peak_bytes)));
  const Outcome outcome = synthesis.solve(checkpoints);
  if (output) {
    write_result(*output, synthesis, outcome);
  }
  checkpoints.discard();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  log_info(fmt::format("wrote {} after {}; peak memory {}", result.string(), format_duration(elapsed.count()),
                       format_bytes(peak_memory())));
  if (!outcome.converged) {
    log_warning(
        "the run did not converge, and its result is marked so; see convergence/ in it, and raise "
        "max_iterations or loosen the tolerance");
    return ExitStatus::not_converged;
  }
  return ExitStatus::done;
}

ExitStatus check_command(const Arguments& arguments) {
  const Synthesis synthesis(load_manifest(arguments.operands[0], arguments.overrides), *arguments.ranks);
  if (arguments.ranks->index() > 0) {
    return ExitStatus::done;
  }
  const Request& request = synthesis.request();
  const auto& axes = synthesis.gas().grid.axes;
  fmt::print("The manifest is valid.\n");
  fmt::print("nodes        {} x {} x {}\n", axes[0].size(), axes[1].size(), axes[2].size());
  fmt::print("wavelengths  {}, from {:.6g} to {:.6g} A\n", request.wavelengths.size(),
             request.wavelengths.front() / cgs::angstrom, request.wavelengths.back() / cgs::angstrom);
  fmt::print("observers    {}\n", request.observers.size());
  fmt::print("probes       {}\n", request.probes.size());
  fmt::print("memory       about {}, of {} available\n", format_bytes(synthesis.forecast().peak_bytes),
             format_bytes(synthesis.forecast().available_bytes));
  fmt::print("time         {}\n", describe_time(synthesis.forecast(), *arguments.ranks));
  return ExitStatus::done;
}

}  // namespace affray

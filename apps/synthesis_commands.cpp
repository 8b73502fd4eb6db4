#include <fmt/core.h>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "batch/batch.hpp"
#include "commands.hpp"
#include "job/run_to_file.hpp"
#include "log/wording.hpp"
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
  log_warning(Doubt::job,
              fmt::format("{0}.h5 is not a result, so it is kept and the result goes to {0}.result.h5", stem));
  return stem + ".result.h5";
}

}  // namespace

ExitStatus run_command(const Arguments& arguments) {
  Manifest manifest = load_manifest(arguments.operands[0], arguments.overrides);
  const fs::path result = arguments.output ? fs::path(*arguments.output) : default_output(arguments.operands[0]);
  const bool converged = run_to_file(std::move(manifest), result, *arguments.ranks,
                                     {arguments.checkpoint_interval, arguments.resume ? Resume::yes : Resume::no});
  return converged ? ExitStatus::done : ExitStatus::not_converged;
}

ExitStatus batch_command(const Arguments& arguments) {
  if (!arguments.output) {
    throw InputError({}, "a batch needs a folder for its results: add -o DIR");
  }
  if (arguments.workers && *arguments.workers < 1) {
    throw InputError({.file = "--workers"}, "it must be at least 1");
  }
  const Sweep sweep(arguments.operands[0], arguments.overrides);
  const Tally tally = run_batch(sweep, *arguments.output, *arguments.ranks,
                                {arguments.workers.value_or(thread_count()), arguments.checkpoint_interval});
  if (tally.failed > 0) {
    return ExitStatus::failed;
  }
  return tally.not_converged > 0 ? ExitStatus::not_converged : ExitStatus::done;
}

ExitStatus check_command(const Arguments& arguments) {
  const Sweep sweep(arguments.operands[0], arguments.overrides);
  for (std::size_t member = 1; member < sweep.size(); ++member) {
    sweep.manifest(member);
  }
  const Synthesis synthesis(sweep.manifest(0), *arguments.ranks);
  if (arguments.ranks->index() > 0) {
    return ExitStatus::done;
  }
  const Request& request = synthesis.request();
  const auto& axes = synthesis.gas().grid.axes;
  fmt::print("The manifest is valid.\n");
  if (!sweep.keys().empty()) {
    fmt::print("members      {}; the figures are those of the first\n", sweep.size());
  }
  fmt::print("nodes        {} x {} x {}\n", axes[0].size(), axes[1].size(), axes[2].size());
  fmt::print("wavelengths  {}, from {:.6g} to {:.6g} A\n", request.wavelengths.size(),
             request.wavelengths.front() / cgs::angstrom, request.wavelengths.back() / cgs::angstrom);
  fmt::print("observers    {}\n", request.observers.size());
  fmt::print("probes       {}\n", request.probes.size());
  fmt::print("memory       about {}, of {} available\n", format_bytes(synthesis.forecast().peak_bytes),
             format_bytes(synthesis.forecast().available_bytes));
  if (const double more = synthesis.forecast().checkpoint_bytes; more > 0) {
    fmt::print("checkpoints  about {} more while one is written\n", format_bytes(more));
  }
  fmt::print("time         {}\n", describe_time(synthesis.forecast(), *arguments.ranks));
  return ExitStatus::done;
}

}  // namespace affray

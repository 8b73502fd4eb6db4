#include "batch/member.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <fstream>

#include "affray/log.hpp"
#include "affray/text_input.hpp"
#include "job/run_to_file.hpp"
#include "log/console.hpp"
#include "log/warnings.hpp"
#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"

namespace affray {
namespace {

/// The time stands in the log and not in the result, so that equal runs give equal files.
constexpr std::string_view seconds_label = "seconds taken: ";

std::optional<std::string> text_after(const std::string& line, std::string_view label) {
  const std::size_t start = line.find(label);
  return start == std::string::npos ? std::nullopt : std::optional(line.substr(start + label.size()));
}

}  // namespace

Member::Member(const Sweep& sweep, std::size_t number, const std::filesystem::path& folder)
    : sweep_(sweep),
      number_(number),
      result_(folder / (sweep.name(number) + ".h5")),
      log_(folder / "logs" / (sweep.name(number) + ".log")) {}

void Member::run(double checkpoint_interval) const {
  const auto start = std::chrono::steady_clock::now();
  if (const int log = open(log_.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666); log >= 0) {
    dup2(log, STDERR_FILENO);
    close(log);
    restart_log();
  }
  forget_warnings();
  run_to_file(sweep_.manifest(number_), result_, Ranks::alone(), {checkpoint_interval, Resume::if_useful});
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  log_info(fmt::format("{}{:.3f}", seconds_label, elapsed.count()));
}

IndexEntry Member::entry() const {
  const Hdf5Reader result(result_);
  const bool is_curve = result.has("light_curve");
  const std::vector<double> luminosity =
      result.values(is_curve ? "budget/peak_luminosity" : "budget/emergent_luminosity");
  IndexEntry entry{
      .status = result.integer_attribute("converged") != 0 ? MemberStatus::done : MemberStatus::not_converged,
      .luminosity = luminosity.empty() ? -1 : luminosity.front()};
  std::ifstream log(log_);
  for (std::string line; std::getline(log, line);) {
    if (const auto seconds = text_after(line, seconds_label)) {
      entry.seconds = parse_number(*seconds).value_or(-1);
    }
  }
  const std::string warnings = result.has_attribute("warnings") ? result.text_attribute("warnings") : "";
  entry.message = warnings.substr(0, warnings.find('\n'));
  return entry;
}

bool Member::is_current(const Manifest& manifest, Digests& digests) const {
  if (verify_checksum(result_) == Checksum::wrong) {
    return false;
  }
  try {
    const Hdf5Reader result(result_);
    return result.text_attribute("manifest") == manifest.resolved_text &&
           digests.still_hold({result.text_attribute("input_digests"), result.text_attribute("plugin_digests")},
                              manifest) &&
           entry().has_result();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace affray

#include <fmt/core.h>

#include <algorithm>

#include "affray/error.hpp"
#include "commands.hpp"
#include "log/console.hpp"
#include "log/wording.hpp"
#include "result/comparison.hpp"
#include "result/export.hpp"
#include "system/output_file.hpp"

namespace affray {
namespace {

void print_difference(const std::string& item, const Difference& difference, std::size_t in_first,
                      std::size_t in_second) {
  if (difference.curves > 0) {
    fmt::print("{:<16}{:.4g} for {} {} at {:.6g} A ({} in common, of {} and {})\n", item + "s", difference.largest,
               item, difference.index, difference.wavelength, difference.curves, in_first, in_second);
  } else if (in_first + in_second > 0) {
    fmt::print("{:<16}none in common, of {} and {}\n", item + "s", in_first, in_second);
  }
}

void check_tolerance(std::optional<double> tolerance, const char* option) {
  if (tolerance && !(*tolerance >= 0)) {
    throw InputError({.file = option}, "it must be at least 0");
  }
}

bool is_within(std::optional<double> tolerance, double value, std::string_view what) {
  if (tolerance && !(value <= *tolerance)) {
    log_error(fmt::format("{} is {:.4g}, beyond the tolerance of {:g}", what, value, *tolerance));
    return false;
  }
  return true;
}

std::string export_format(const Arguments& arguments) {
  const std::string ending = std::filesystem::path(arguments.output.value_or("")).extension().string();
  const char* other = ending == ".yaml" || ending == ".yml" ? "manifest" : "text";
  return arguments.format.value_or(ending == ".ecsv" ? "ecsv" : other);
}

std::string exported(const StoredResult& result, const Arguments& arguments) {
  const std::string format = export_format(arguments);
  if (arguments.observer && (*arguments.observer < 0 || format == "manifest")) {
    throw InputError({.file = "--observer"}, "it chooses one spectrum, numbered from 0, for the formats text and ecsv");
  }
  if (format == "text") {
    return to_two_columns(result, arguments.observer);
  }
  if (format == "ecsv") {
    return to_ecsv(result, arguments.observer);
  }
  if (format == "manifest") {
    return result.manifest;
  }
  throw InputError({.file = "--format"},
                   fmt::format("unknown format '{}'; {}", format, suggest(format, {"text", "ecsv", "manifest"})));
}

}  // namespace

ExitStatus compare_command(const Arguments& arguments) {
  check_tolerance(arguments.tolerance, "--tolerance");
  check_tolerance(arguments.shape_tolerance, "--shape-tolerance");
  const StoredResult first = read_result(arguments.operands[0]);
  const StoredResult second = read_result(arguments.operands[1]);
  const auto [mean, observers, probes, shape] = compare_results(first, second);

  fmt::print("Largest relative differences of {} from {}\n", first.file, second.file);
  fmt::print("mean spectrum   {:.4g} at {:.6g} A\n", mean.largest, mean.wavelength);
  print_difference("observer", observers, first.theta.size(), second.theta.size());
  print_difference("probe", probes, first.probes.size(), second.probes.size());
  if (shape) {
    fmt::print("shape distance  {:.4g} from {:.6g} to {:.6g} A, where the luminosity ratio is {:.5g}\n",
               shape->distance, shape->shortest, shape->longest, shape->luminosity_ratio);
  } else {
    fmt::print("shape distance  undefined, for want of light in a common range\n");
  }
  const double largest = std::max({mean.largest, observers.largest, probes.largest});
  const bool is_close = is_within(arguments.tolerance, largest, "the largest difference");
  const bool is_alike = is_within(arguments.shape_tolerance, shape ? shape->distance : NAN, "the shape distance");
  return is_close && is_alike ? ExitStatus::done : ExitStatus::failed;
}

ExitStatus export_command(const Arguments& arguments) {
  const std::string text = exported(read_result(arguments.operands[0]), arguments);
  if (arguments.output) {
    OutputFile(*arguments.output, {arguments.operands[0]}).write(text);
  } else {
    fmt::print("{}", text);
  }
  return ExitStatus::done;
}

}  // namespace affray

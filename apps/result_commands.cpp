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

std::string place_of(const Difference& difference) {
  std::string time = difference.time ? fmt::format("{:.6g} d", *difference.time) : "";
  if (difference.wavelength == 0) {
    return time;
  }
  return fmt::format("{:.6g} A{}{}", difference.wavelength, difference.time ? " and " : "", time);
}

void print_difference(const std::string& title, const std::string& item, const Difference& difference,
                      std::size_t in_first, std::size_t in_second) {
  if (difference.curves > 0) {
    fmt::print("{:<16}{:.4g} for {} {} at {} ({} in common, of {} and {})\n", title, difference.largest, item,
               difference.index, place_of(difference), difference.curves, in_first, in_second);
  } else if (in_first + in_second > 0) {
    fmt::print("{:<16}none in common, of {} and {}\n", title, in_first, in_second);
  }
}

void print_comparison(const Comparison& comparison, const StoredResult& first, const StoredResult& second) {
  const auto name = [](const StoredResult& result) {
    return result.time ? fmt::format("{} at {:.6g} d", result.file, *result.time) : result.file;
  };
  fmt::print("Largest relative differences of {} from {}\n", name(first), name(second));
  if (first.light_curve && second.light_curve) {
    fmt::print("times           {} in common, of {} and {}\n", comparison.times, first.light_curve->times.size(),
               second.light_curve->times.size());
    fmt::print("mean curve      {:.4g} at {}\n", comparison.bolometric_mean.largest,
               place_of(comparison.bolometric_mean));
    print_difference("curves", "observer", comparison.bolometric_observers, first.theta.size(), second.theta.size());
  }
  fmt::print("mean spectrum   {:.4g} at {}\n", comparison.mean.largest, place_of(comparison.mean));
  print_difference("observers", "observer", comparison.observers, first.theta.size(), second.theta.size());
  print_difference("probes", "probe", comparison.probes, first.probes.size(), second.probes.size());
  if (const std::optional<ShapeDistance>& shape = comparison.shape) {
    fmt::print("shape distance  {:.4g} from {:.6g} to {:.6g} A{}, where the luminosity ratio is {:.5g}\n",
               shape->distance, shape->shortest, shape->longest,
               shape->time ? fmt::format(" at {:.6g} d", *shape->time) : "", shape->luminosity_ratio);
  } else {
    fmt::print("shape distance  undefined, for want of light in a common range\n");
  }
}

/// A light curve gives way to its spectra at `--time`.
StoredResult read_at(const std::string& file, std::optional<double> days) {
  StoredResult result = read_result(file);
  return days && result.light_curve ? spectra_near(result, *days) : std::move(result);
}

void refuse_idle_time(std::optional<double> days, bool is_used) {
  if (days && !is_used) {
    throw InputError({.file = "--time"},
                     "it chooses the spectra of a light curve, to compare them or to write them as text or ecsv");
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
  other = ending == ".sed" ? "sncosmo" : other;
  return arguments.format.value_or(ending == ".ecsv" ? "ecsv" : other);
}

std::string exported(const StoredResult& result, const Arguments& arguments) {
  const std::string format = export_format(arguments);
  if (arguments.observer && (*arguments.observer < 0 || format == "manifest")) {
    throw InputError({.file = "--observer"}, "it chooses one observer, numbered from 0, for any format but manifest");
  }
  refuse_idle_time(arguments.time, result.time && format != "sncosmo" && format != "manifest");
  if (format == "text") {
    return to_two_columns(result, arguments.observer);
  }
  if (format == "ecsv") {
    return to_ecsv(result, arguments.observer);
  }
  if (format == "sncosmo") {
    return to_sncosmo_grid(result, arguments.observer);
  }
  if (format == "manifest") {
    return result.manifest;
  }
  throw InputError({.file = "--format"}, fmt::format("unknown format '{}'; {}", format,
                                                     suggest(format, {"text", "ecsv", "sncosmo", "manifest"})));
}

}  // namespace

ExitStatus compare_command(const Arguments& arguments) {
  check_tolerance(arguments.tolerance, "--tolerance");
  check_tolerance(arguments.shape_tolerance, "--shape-tolerance");
  const StoredResult first = read_at(arguments.operands[0], arguments.time);
  const StoredResult second = read_at(arguments.operands[1], arguments.time);
  refuse_idle_time(arguments.time, first.time || second.time);
  const Comparison comparison = compare_results(first, second);
  print_comparison(comparison, first, second);

  const double largest = std::max({comparison.mean.largest, comparison.observers.largest, comparison.probes.largest,
                                   comparison.bolometric_mean.largest, comparison.bolometric_observers.largest});
  const std::optional<ShapeDistance>& shape = comparison.shape;
  const bool is_close = is_within(arguments.tolerance, largest, "the largest difference");
  const bool is_alike = is_within(arguments.shape_tolerance, shape ? shape->distance : NAN, "the shape distance");
  return is_close && is_alike ? ExitStatus::done : ExitStatus::failed;
}

ExitStatus export_command(const Arguments& arguments) {
  const std::string text = exported(read_at(arguments.operands[0], arguments.time), arguments);
  if (arguments.output) {
    OutputFile(*arguments.output, {arguments.operands[0]}).write(text);
  } else {
    fmt::print("{}", text);
  }
  return ExitStatus::done;
}

}  // namespace affray

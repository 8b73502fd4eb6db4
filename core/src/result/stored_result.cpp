#include "result/stored_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"

namespace affray {

bool is_result(const std::filesystem::path& path) {
  try {
    return Hdf5Reader(path).has_attribute("affray_result");
  } catch (const InputError&) {
    return false;
  }
}

StoredResult read_result(const std::filesystem::path& path) {
  if (verify_checksum(path) == Checksum::wrong) {
    throw InputError({.file = path.string()}, "its checksum is wrong, so it is damaged; copy it anew, or run it again");
  }
  const Hdf5Reader reader(path);
  StoredResult result{.file = path.string()};
  if (!reader.has_attribute("affray_result")) {
    throw InputError({.file = result.file}, "this is not an Affray result: it lacks the attribute 'affray_result'");
  }
  if (const int format = reader.integer_attribute("affray_result"); format != result_format) {
    throw InputError({.file = result.file},
                     fmt::format("this program reads result format {}, not {}", result_format, format));
  }
  const auto read = [&](const std::string& dataset, const Shape& shape) {
    if (reader.shape(dataset) != shape) {
      throw InputError({.file = result.file, .key = dataset}, "its shape does not match the other datasets");
    }
    std::vector<double> values = reader.values(dataset);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
      throw InputError({.file = result.file, .key = dataset}, "it holds values that are not finite");
    }
    return values;
  };
  const std::size_t wavelengths = reader.values("wavelength").size();
  const std::size_t observers = reader.values("spectrum/theta").size();
  const std::size_t probes = reader.values("probes/position").size() / 3;

  result.wavelengths = read("wavelength", {wavelengths});
  if (wavelengths == 0 || result.wavelengths[0] <= 0 ||
      std::ranges::adjacent_find(result.wavelengths, std::greater_equal()) != result.wavelengths.end()) {
    throw InputError({.file = result.file, .key = "wavelength"}, "expected positive, ascending values");
  }
  result.mean = read("spectrum/mean", {wavelengths});
  result.theta = read("spectrum/theta", {observers});
  result.phi = read("spectrum/phi", {observers});
  result.luminosity = read("spectrum/luminosity", {observers, wavelengths});
  result.mean_intensity = read("probes/mean_intensity", {probes, wavelengths});
  const std::vector<double> positions = read("probes/position", {probes, 3});
  for (std::size_t i = 0; i < probes; ++i) {
    result.probes.push_back({positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]});
  }
  result.manifest = reader.text_attribute("manifest");
  result.converged = reader.integer_attribute("converged") != 0;
  if (!result.converged) {
    log_warning(result.file + " comes from a run that did not converge");
  }
  return result;
}

}  // namespace affray

#include "result/stored_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/error.hpp"
#include "affray/log.hpp"
#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"

namespace affray {
namespace {

std::vector<double> read_finite(const Hdf5Reader& reader, const std::string& file, const std::string& dataset,
                                const Shape& shape) {
  if (reader.shape(dataset) != shape) {
    throw InputError({.file = file, .key = dataset}, "its shape does not match the other datasets");
  }
  std::vector<double> values = reader.values(dataset);
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    throw InputError({.file = file, .key = dataset}, "it holds values that are not finite");
  }
  return values;
}

std::vector<double> read_ascending(const Hdf5Reader& reader, const std::string& file, const std::string& dataset) {
  std::vector<double> values = read_finite(reader, file, dataset, {reader.values(dataset).size()});
  if (values.empty() || values[0] <= 0 || std::ranges::adjacent_find(values, std::greater_equal()) != values.end()) {
    throw InputError({.file = file, .key = dataset}, "expected positive, ascending values");
  }
  return values;
}

bool holds(const Hdf5Reader& reader, const std::string& dataset) {
  try {
    reader.shape(dataset);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

StoredLightCurve read_light_curve(const Hdf5Reader& reader, const StoredResult& result) {
  const auto read = [&](const std::string& name, const Shape& shape) {
    return read_finite(reader, result.file, "light_curve/" + name, shape);
  };
  StoredLightCurve curve{.times = read_ascending(reader, result.file, "light_curve/time")};
  const std::size_t times = curve.times.size();
  curve.mean = read("mean", {times});
  curve.luminosity = read("luminosity", {result.theta.size(), times});
  curve.deposition = read("deposition", {times});
  curve.mean_spectra = read("mean_spectra", {times, result.wavelengths.size()});
  curve.spectra = read("spectra", {result.theta.size(), times, result.wavelengths.size()});
  return curve;
}

void read_stationary(const Hdf5Reader& reader, StoredResult& result) {
  const std::size_t wavelengths = result.wavelengths.size();
  const std::size_t probes = reader.values("probes/position").size() / 3;
  result.mean = read_finite(reader, result.file, "spectrum/mean", {wavelengths});
  result.luminosity = read_finite(reader, result.file, "spectrum/luminosity", {result.theta.size(), wavelengths});
  result.mean_intensity = read_finite(reader, result.file, "probes/mean_intensity", {probes, wavelengths});
  const std::vector<double> positions = read_finite(reader, result.file, "probes/position", {probes, 3});
  for (std::size_t i = 0; i < probes; ++i) {
    result.probes.push_back({positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]});
  }
}

void read_stokes(const Hdf5Reader& reader, StoredResult& result) {
  const std::string group = result.light_curve ? "light_curve/" : "spectrum/";
  if (holds(reader, group + "stokes_q")) {
    const Shape shape = reader.shape(group + (result.light_curve ? "spectra" : "luminosity"));
    result.stokes_q = read_finite(reader, result.file, group + "stokes_q", shape);
    result.stokes_u = read_finite(reader, result.file, group + "stokes_u", shape);
  }
}

}  // namespace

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
  result.wavelengths = read_ascending(reader, result.file, "wavelength");
  const std::size_t observers = reader.values("spectrum/theta").size();
  result.theta = read_finite(reader, result.file, "spectrum/theta", {observers});
  if (holds(reader, "light_curve/time")) {
    result.light_curve = read_light_curve(reader, result);
  } else {
    read_stationary(reader, result);
  }
  read_stokes(reader, result);
  result.phi = read_finite(reader, result.file, "spectrum/phi", {observers});
  result.manifest = reader.text_attribute("manifest");
  result.converged = reader.integer_attribute("converged") != 0;
  if (!result.converged) {
    log_warning(result.file + " comes from a run that did not converge");
  }
  return result;
}

StoredResult spectra_at_step(const StoredResult& result, std::size_t step) {
  const StoredLightCurve& curve = result.light_curve.value();
  const std::span<const double> mean = result.row(curve.mean_spectra, step);
  StoredResult spectra{.file = result.file,
                       .manifest = result.manifest,
                       .converged = result.converged,
                       .wavelengths = result.wavelengths,
                       .mean = {mean.begin(), mean.end()},
                       .theta = result.theta,
                       .phi = result.phi,
                       .time = curve.times[step]};
  for (std::size_t observer = 0; observer < result.theta.size(); ++observer) {
    const auto take = [&](const std::vector<double>& from, std::vector<double>& to) {
      if (!from.empty()) {
        std::ranges::copy(result.row(from, observer * curve.times.size() + step), std::back_inserter(to));
      }
    };
    take(curve.spectra, spectra.luminosity);
    take(result.stokes_q, spectra.stokes_q);
    take(result.stokes_u, spectra.stokes_u);
  }
  return spectra;
}

StoredResult spectra_near(const StoredResult& result, double days) {
  constexpr double closeness = 0.01;
  const std::vector<double>& times = result.light_curve.value().times;
  if (!(days >= times.front() * (1 - closeness) && days <= times.back() * (1 + closeness))) {
    throw InputError({.file = result.file},
                     fmt::format("it has no spectra at {:g} d: its times run from {:g} to {:g} d", days, times.front(),
                                 times.back()));
  }
  const auto nearest = std::ranges::min_element(times, {}, [days](double time) { return std::abs(time - days); });
  if (std::abs(*nearest - days) > closeness * days) {
    log_warning(fmt::format("{}: its time nearest to {:g} d is {:g} d", result.file, days, *nearest));
  }
  return spectra_at_step(result, nearest - times.begin());
}

}  // namespace affray

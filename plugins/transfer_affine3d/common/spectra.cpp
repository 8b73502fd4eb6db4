#include "common/spectra.hpp"

#include <algorithm>
#include <cmath>

namespace affray::affine {
namespace {

/// Cubic in the logarithm, which follows a Wien tail, but held near the bracketing values, which a line edge needs.
double interpolate(const std::vector<double>& curve, double position) {
  const auto last = static_cast<double>(curve.size()) - 3;
  const auto index = static_cast<std::size_t>(std::clamp(std::floor(position), 1.0, last));
  const double u = position - static_cast<double>(index);
  const double* near = &curve[index - 1];
  if (std::min({near[0], near[1], near[2], near[3]}) <= 0) {
    return std::max(0.0, near[1] + u * (near[2] - near[1]));
  }
  const double logarithm = u * (u - 1) * ((u + 1) * std::log(near[3]) - (u - 2) * std::log(near[0])) / 6 +
                           (u + 1) * (u - 2) * ((u - 1) * std::log(near[1]) - u * std::log(near[2])) / 2;
  return std::clamp(std::exp(logarithm), 0.9 * std::min(near[1], near[2]), 1.1 * std::max(near[1], near[2]));
}

}  // namespace

void accumulate(std::span<const float> values, double weight, std::ptrdiff_t first, std::vector<double>& curve,
                std::ptrdiff_t stride) {
  const std::ptrdiff_t end = std::min(std::ssize(values), (std::ssize(curve) - first + stride - 1) / stride);
  for (std::ptrdiff_t i = first < 0 ? (stride - 1 - first) / stride : 0; i < end; ++i) {
    curve[first + stride * i] += weight * values[i];
  }
}

void fill_odd_samples(std::vector<double>& curve) {
  std::vector<double> even;
  for (std::size_t i = 0; i < curve.size(); i += 2) {
    even.push_back(curve[i]);
  }
  for (std::size_t i = 1; i < curve.size(); i += 2) {
    curve[i] = interpolate(even, static_cast<double>(i) / 2);
  }
}

Solution report(Spectra spectra, std::vector<double> images, const std::vector<View>& views, const Request& request) {
  for (std::vector<double>& curve : spectra.curves) {
    request.ranks->sum(curve);
  }
  request.ranks->sum(images);
  const auto append = [&](const std::vector<double>& curve, double scale, std::vector<double>& out) {
    for (const double wavelength : request.wavelengths) {
      out.push_back(scale * intensity_per_occupation(wavelength) *
                    interpolate(curve, spectra.wavelengths.locate(wavelength)));
    }
  };
  Solution solution{.images = std::move(images)};
  std::vector<double> mean(spectra.wavelengths.count);
  for (std::size_t view = 0; view < views.size(); ++view) {
    if (view < request.observers.size()) {
      append(spectra.curves[view], 4 * pi, solution.luminosity);
    }
    for (std::size_t i = 0; i < mean.size(); ++i) {
      mean[i] += views[view].mean_weight * spectra.curves[view][i];
    }
  }
  append(mean, 4 * pi, solution.mean_luminosity);
  for (std::size_t probe = 0; probe < request.probes.size(); ++probe) {
    append(spectra.curves[views.size() + probe], 1, solution.mean_intensity);
  }
  for (std::size_t curve = views.size() + request.probes.size(); curve < spectra.curves.size(); ++curve) {
    append(spectra.curves[curve], 4 * pi, solution.luminosity);
  }
  return solution;
}

}  // namespace affray::affine

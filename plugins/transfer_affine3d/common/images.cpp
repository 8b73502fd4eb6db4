#include "common/images.hpp"

#include <algorithm>
#include <cmath>

namespace affray::affine {

Images::Images(const Request& request, const WavelengthBins& samples, std::size_t stokes)
    : side_(request.image_bands.empty() ? 0 : request.image_pixels),
      values_(stokes * request.observers.size() * request.image_bands.size() * pixels()) {
  // The integral, up to u bins from a sample, of the hat function that interpolates it.
  const auto hat_integral = [](double u) {
    const double within = std::clamp(u, -1.0, 1.0);
    return 0.5 + within - within * std::abs(within) / 2;
  };
  for (const Band& band : request.image_bands) {
    std::vector<double>& response = responses_.emplace_back(samples.count);
    for (std::size_t sample = 0; sample < samples.count; ++sample) {
      const auto at = static_cast<double>(sample);
      const double bins = hat_integral(samples.locate(band.max) - at) - hat_integral(samples.locate(band.min) - at);
      response[sample] =
          bins * samples.step * samples.centre(sample) * intensity_per_occupation(samples.centre(sample));
    }
  }
}

Vec3 Images::closest(const Vec3& observer, std::size_t pixel, double half_side) const {
  const auto offset = [&](std::size_t index) {
    return half_side * (static_cast<double>(2 * index + 1) / static_cast<double>(side_) - 1);
  };
  const std::array<Vec3, 2> axes = image_axes(observer);
  return offset(pixel % side_) * axes[0] + offset(pixel / side_) * axes[1];
}

void Images::add(std::size_t observer, std::size_t pixel, std::span<const float> values, double weight,
                 std::ptrdiff_t first) {
  for (std::size_t band = 0; band < responses_.size(); ++band) {
    const std::ptrdiff_t end = std::min(std::ssize(values), std::ssize(responses_[band]) - first);
    double sum = 0;
    for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(0, -first); i < end; ++i) {
      sum += responses_[band][first + i] * values[i];
    }
    values_[(observer * responses_.size() + band) * pixels() + pixel] += weight * sum;
  }
}

}  // namespace affray::affine

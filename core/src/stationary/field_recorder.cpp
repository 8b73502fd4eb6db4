#include "stationary/field_recorder.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace affray {
namespace {

/// For the bins at −1, 0, 1 and 2 from a place `u`. A cubic would ring in a forest of lines.
std::array<double, 4> bin_weights(double u, bool smooth) {
  if (!smooth) {
    return {0, 1 - u, u, 0};
  }
  return {-u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2, -(u + 1) * u * (u - 2) / 2,
          (u + 1) * u * (u - 1) / 6};
}

}  // namespace

FieldRecorder::FieldRecorder(Medium& medium, const std::vector<double>& wavelengths)
    : MediumView(medium),
      wavelengths_(wavelengths),
      sums_(medium.gas().grid.size() * wavelengths.size()),
      weights_(sums_.size()) {}

void FieldRecorder::deliver_net(const RadiationBlock& block, std::span<const float> /*net*/) {
  const WavelengthBins& bins = block.bins;
  const bool smooth = std::isinf(resolution());
  const auto end = std::ranges::upper_bound(wavelengths_, bins.centre(bins.count + 1));
  for (auto at = std::ranges::lower_bound(wavelengths_, std::exp(bins.ln_first - 2 * bins.step)); at < end; ++at) {
    const double place = bins.locate(*at);
    double bin = std::floor(place) - 1;
    for (const double weight : bin_weights(place - std::floor(place), smooth)) {
      for (std::size_t i = 0; bin >= 0 && bin < static_cast<double>(bins.count) && i < block.nodes.count; ++i) {
        const std::size_t slot = (block.nodes.first + i) * wavelengths_.size() + (at - wavelengths_.begin());
        sums_[slot] +=
            static_cast<float>(weight * block.mean_intensity[i * bins.count + static_cast<std::size_t>(bin)]);
        weights_[slot] += static_cast<float>(weight);
      }
      bin += 1;
    }
  }
}

std::vector<float> FieldRecorder::take() {
  for (std::size_t slot = 0; slot < sums_.size(); ++slot) {
    const std::size_t node = slot / wavelengths_.size();
    // Solvers need not follow the light into the core, nor through the vacuum of a Cartesian grid.
    const bool followed = gas().filling[node] > 0 || gas().grid.coordinates == Coordinates::spherical;
    const bool known = followed && gas().volume[node] > 0 && weights_[slot] > 0;
    const double unit = intensity_per_occupation(wavelengths_[slot % wavelengths_.size()]) * cgs::angstrom;
    sums_[slot] = known ? static_cast<float>(unit * std::max(sums_[slot], 0.0F) / weights_[slot]) : NAN;
  }
  return std::move(sums_);
}

}  // namespace affray

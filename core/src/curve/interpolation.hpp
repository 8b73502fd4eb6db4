#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace affray {

/// The cubic through four equally spaced values, `part` of the way from the second to the third.
inline double cubic(const std::array<double, 4>& values, double part) {
  return part * (part - 1) * ((part + 1) * values[3] - (part - 2) * values[0]) / 6 +
         (part + 1) * (part - 2) * ((part - 1) * values[1] - part * values[2]) / 2;
}

/// The same in the logarithm, which follows exponentials and Wien tails. It is linear next to a zero, and a jump nearby
/// cannot throw it far from the middle two values.
inline double cubic_in_logarithm(std::array<double, 4> values, double part) {
  const auto [lower, higher] = std::minmax({values[1], values[2]});
  if (!(std::ranges::min(values) > 0)) {
    return std::lerp(values[1], values[2], part);
  }
  std::ranges::transform(values, values.begin(), [](double value) { return std::log(value); });
  return std::clamp(std::exp(cubic(values, part)), 0.8 * lower, 1.25 * higher);
}

}  // namespace affray

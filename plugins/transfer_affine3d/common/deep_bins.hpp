#pragma once

#include <algorithm>
#include <span>

namespace affray::affine {

/// J − B falls as 1/τ, and would drown in the rounding of a float. A deeper bin is delivered with this depth, and with
/// the J that gives the same product of absorption and J − B.
inline constexpr float deepest_delivered_bin = 1e3F;

inline void thin_out_deep_bins(std::span<float> absorption, std::span<float> scattering, float bin_length) {
  for (std::size_t i = 0; i < absorption.size(); ++i) {
    const float fraction = deepest_delivered_bin / std::max(absorption[i] * bin_length, deepest_delivered_bin);
    absorption[i] *= fraction;
    scattering[i] *= fraction;
  }
}

}  // namespace affray::affine

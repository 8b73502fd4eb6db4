#pragma once

#include <algorithm>
#include <span>

namespace affray::affine {

/// J − B falls as 1/τ, and would drown in the rounding of a float. A bin of this depth is as black as any deeper one,
/// and gives the same product of absorption and J − B.
inline void thin_out_deep_bins(std::span<float> absorption, std::span<float> scattering, float bin_length) {
  constexpr float deepest = 1e3F;
  for (std::size_t i = 0; i < absorption.size(); ++i) {
    const float share = deepest / std::max(absorption[i] * bin_length, deepest);
    absorption[i] *= share;
    scattering[i] *= share;
  }
}

}  // namespace affray::affine

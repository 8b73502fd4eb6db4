#pragma once

#include <array>

#include "affray/solver.hpp"

namespace affray::affine {

/// A symmetric tensor without a trace is stored as its xx, yy, xy, xz and yz.
inline constexpr std::size_t tensor_size = 5;
/// Sight lines wait for memory, so they read a tensor from three floats. The first two each hold a second component in
/// their lower halves. That leaves every component within 0.4% of itself, and without bias.
inline constexpr std::size_t packed_tensor_size = 3;

/// A direction, and the two axes across it to which Q and U refer: up and left, for one who looks against it.
struct Frame {
  Frame() = default;
  explicit Frame(const Vec3& towards) {
    const auto [right, up] = image_axes(towards);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      direction[axis] = static_cast<float>(towards[axis]);
      across[0][axis] = static_cast<float>(up[axis]);
      across[1][axis] = static_cast<float>(-right[axis]);
    }
  }

  std::array<float, 3> direction{};
  std::array<std::array<float, 3>, 2> across{};
};

}  // namespace affray::affine

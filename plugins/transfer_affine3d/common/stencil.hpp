#pragma once

#include <array>
#include <cstdint>

#include "affray/grid.hpp"

namespace affray::affine {

/// Where a coordinate lies on an axis: between node `lower` and the next.
struct Bracket {
  int lower = 0;
  double fraction = 0;
};

/// The nodes around a point, with their trilinear weights. Those without weight are left out.
struct Stencil {
  std::array<std::int16_t, 3> corner{};  ///< the lowest node's indices
  std::uint8_t count = 0;
  std::array<std::uint8_t, 8> upper{};  ///< bit a is set if the node is the upper one along axis a
  std::array<std::uint32_t, 8> node{};
  std::array<float, 8> weight{};
};

/// Holds the ends of the axis.
Bracket bracket_clamped(const std::vector<double>& nodes, double value);

/// Nodes beyond `shape` are vacuum and left out, except that the last axis wraps round if `periodic`.
Stencil make_stencil(const std::array<Bracket, 3>& brackets, const std::array<std::size_t, 3>& shape, bool periodic);

/// A Cartesian grid fades to vacuum over one cell beyond its outermost nodes, which keeps its mass.
Stencil stencil_at(const Grid& grid, const Vec3& position);

/// The nodes of a Cartesian axis, with that vacuum node added at each end.
std::vector<double> with_vacuum_nodes(const Axis& axis);

/// The weights of four evenly spaced values for the point at `u` between the middle two.
constexpr std::array<float, 4> cubic_taps(float u) {
  return {-u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2, -(u + 1) * u * (u - 2) / 2,
          (u + 1) * u * (u - 1) / 6};
}

}  // namespace affray::affine

#pragma once

#include <array>
#include <cstddef>

#include "affray/grid.hpp"

namespace affray::affine {

/// The index one below, at and one above `index` along an axis. Where there is none, it is `index` itself.
inline std::array<std::size_t, 3> around(const Grid& grid, std::size_t axis, std::size_t index) {
  const std::size_t last = grid.axes[axis].size() - 1;
  const bool periodic = grid.coordinates == Coordinates::spherical && axis == 2;
  return {index > 0 ? index - 1 : (periodic ? last : index), index, index < last ? index + 1 : (periodic ? 0 : index)};
}

}  // namespace affray::affine

#pragma once

#include <array>
#include <cstddef>

#include "affray/grid.hpp"

namespace affray {

/// A cell, or a part of one, in its grid's own coordinates.
struct Box {
  std::array<double, 3> low{};
  std::array<double, 3> high{};

  double width(std::size_t axis) const { return high[axis] - low[axis]; }
  double middle(std::size_t axis) const { return (low[axis] + high[axis]) / 2; }
};

std::array<std::size_t, 3> node_indices(const Grid& grid, std::size_t node);
Box cell_box(const Grid& grid, std::size_t node);
double box_volume(const Box& box, Coordinates coordinates);

/// The points of a Cartesian box that are nearest to the origin, and furthest from it.
Vec3 nearest_point(const Box& box);
Vec3 furthest_point(const Box& box);
/// The exact volume of the part of a box that lies within `radius` of the origin.
double volume_within(const Box& box, Coordinates coordinates, double radius);

}  // namespace affray

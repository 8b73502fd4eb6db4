#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "affray/vec3.hpp"

namespace affray::model_file {

inline constexpr std::size_t most_cells = std::size_t{512} * 512 * 512;

/// The cells of a file, in velocity space: lengths are in cm/s and angles in radians.
struct Mesh {
  enum class Shape {
    cartesian,    ///< x, y, z
    cylindrical,  ///< distance from the z axis, z, φ
    spherical,    ///< r, θ, φ
  };

  static Mesh shells(std::vector<double> edges);
  static Mesh cube(double half_side, const std::array<std::size_t, 3>& counts);
  static Mesh rings(std::vector<double> radial_edges, std::vector<double> axial_edges);

  std::size_t count(std::size_t axis) const { return edges[axis].size() - 1; }
  std::size_t size() const { return count(0) * count(1) * count(2); }
  bool is_shells() const { return shape == Shape::spherical && size() == count(0); }
  /// The cells along each side if this is a centred cube of cubic cells; otherwise 0.
  std::size_t cube_side() const;
  /// Makes an exact cube of a mesh that is one but for the rounding of its edges.
  void snap_to_cube();
  /// The largest velocity along any axis.
  double extent() const;

  std::array<std::size_t, 3> indices(std::size_t cell) const;
  std::optional<std::size_t> cell_at(const Vec3& velocity) const;
  double volume(std::size_t cell) const;
  /// The least and the greatest speed in a cell.
  std::array<double, 2> speed_range(std::size_t cell) const;
  /// The share of a cell's volume between two speeds.
  double share_between(std::size_t cell, double slowest, double fastest) const;

  Shape shape = Shape::spherical;
  std::array<std::vector<double>, 3> edges{};
  bool first_axis_fastest = false;
};

std::vector<double> even_edges(double from, double to, std::size_t cells);

}  // namespace affray::model_file

#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "affray/api.hpp"
#include "affray/vec3.hpp"

namespace affray {

/// One coordinate of a grid. Cell i spans edges[i] to edges[i + 1] and holds nodes[i], which may lie on an edge.
struct Axis {
  std::vector<double> nodes{};
  std::vector<double> edges{};

  std::size_t size() const { return nodes.size(); }
  /// `count` equal cells with nodes at their centres.
  AFFRAY_API static Axis centred(double from, double to, std::size_t count);
  /// Edges halfway between the nodes; the first and last node are edges too.
  AFFRAY_API static Axis through(std::vector<double> nodes);
};

enum class Coordinates {
  cartesian,  ///< x, y, z
  spherical,  ///< r from the core (or centre) to the surface, nodes on both; θ over 0 to π; φ over 0 to 2π
};

/// The product of three axes. Gas properties live on its nodes, and solvers interpolate between them.
struct AFFRAY_API Grid {
  Coordinates coordinates = Coordinates::cartesian;
  std::array<Axis, 3> axes{};

  std::size_t size() const { return axes[0].size() * axes[1].size() * axes[2].size(); }
  /// The last axis varies fastest.
  std::size_t node(std::size_t i, std::size_t j, std::size_t k) const {
    return (i * axes[1].size() + j) * axes[2].size() + k;
  }
  Vec3 position(std::size_t node) const;
  double volume(std::size_t node) const;
};

/// Consecutive nodes.
struct NodeRange {
  std::size_t first = 0;
  std::size_t count = 0;
};

}  // namespace affray

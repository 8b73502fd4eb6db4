// How the cells of a grid adjoin each other, the core and the outside.
#pragma once

#include <span>
#include <vector>

#include "affray/gas.hpp"

namespace affray::equilibrium {

/// Whether a node has a temperature of its own.
inline bool holds_gas(const Gas& gas, std::size_t node) { return gas.volume[node] > 0 && gas.filling[node] > 0; }

inline double middle(const Axis& axis, std::size_t cell) { return (axis.edges[cell] + axis.edges[cell + 1]) / 2; }

/// Where two cells meet.
struct Face {
  std::size_t from = 0;
  std::size_t to = 0;
  double area = 0;
  double from_distance = 0;  ///< of each node from the face
  double to_distance = 0;
  double beta = 0;  ///< the flow through it, towards `to`
};

/// Where a cell meets the core or the outside.
struct Opening {
  std::size_t node = 0;
  double area = 0;  ///< across the radius
  double distance = 0;
  double beta = 0;  ///< the flow there
};

struct Cells {
  explicit Cells(const Gas& gas);

  /// Gives the nodes in the core or in vacuum the values of the nearest gas, since solvers interpolate towards them.
  void extend_from_gas(std::span<double> values) const;

  std::vector<Face> faces;
  std::vector<Opening> to_core;
  std::vector<Opening> to_outside;
  /// Of each cell's middle, and at least half the cell's width.
  std::vector<double> radius;
  /// Across the cell's thinnest dimension.
  std::vector<double> width;

 private:
  /// A node without gas takes `share` of the value of one that is nearer to the gas.
  struct Loan {
    std::size_t to;
    std::size_t from;
    double share;
  };

  void add_cartesian(const Gas& gas, std::size_t node, const std::array<std::size_t, 3>& index);
  void add_spherical(const Gas& gas, std::size_t node, const std::array<std::size_t, 3>& index);
  void share_core_among_cubes(const Gas& gas);
  void plan_loans(const Gas& gas);

  std::vector<Loan> loans_;
};

}  // namespace affray::equilibrium

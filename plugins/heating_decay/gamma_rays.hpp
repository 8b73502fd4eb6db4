// Grey gamma rays that are absorbed where they first interact, in gas that is taken to be at rest while they cross it.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "affray/gas.hpp"

namespace affray::decay {

/// What each node absorbs, given what each emits, in erg/s/cm³. `opacity` is in cm²/g.
std::vector<double> absorb_gamma_rays(const Gas& gas, double opacity, const std::vector<double>& emission);

/// Coefficients are uniform within each cell. The core absorbs all and emits nothing.
struct GammaProblem {
  const Grid& grid;
  double core_radius = 0;
  std::span<const double> extinction;  ///< 1/cm
  std::span<const double> emission;    ///< erg/s/cm³
};

/// Each returns 4πJ for every node, so that the gas absorbs extinction × 4πJ per cm³.
std::vector<double> gamma_field_cartesian(const GammaProblem& problem);
std::vector<double> gamma_field_spherical(const GammaProblem& problem);
/// Several times as fast, for a Cartesian grid with has_equal_cells(), no core and some emission.
std::vector<double> gamma_field_in_equal_cells(const GammaProblem& problem);
bool has_equal_cells(const Grid& grid);

/// θ and φ of one of `count` directions on a Fibonacci spiral over one hemisphere.
inline std::pair<double, double> spiral_angles(int index, int count) {
  return {std::acos((index + 0.5) / count), 2 * pi * (index + 0.5) / std::numbers::phi};
}

inline double middle(const Axis& axis, std::size_t cell) { return (axis.edges[cell] + axis.edges[cell + 1]) / 2; }

/// Across a cell's thinnest dimension.
double least_width(const Grid& grid, std::size_t node);

/// The cell that holds a coordinate, or the nearest one.
inline std::size_t cell_along(const Axis& axis, double coordinate) {
  return std::upper_bound(axis.edges.begin() + 1, axis.edges.end() - 1, coordinate) - (axis.edges.begin() + 1);
}

/// A straight path through one cell.
struct Crossing {
  Crossing(const GammaProblem& problem, std::size_t cell, double distance) : node(cell), length(distance) {
    const double depth = problem.extinction[node] * length;
    double second_escape = 0.5 - depth * (1.0 / 6 - depth * (1.0 / 24 - depth / 120));
    mean_transmission = 1 - depth * second_escape;
    if (depth > 0.1) {
      mean_transmission = (1 - std::exp(-depth)) / depth;
      second_escape = (1 - mean_transmission) / depth;
    }
    transmission = 1 - depth * mean_transmission;
    emitted = problem.emission[node] * length * mean_transmission;
    mean_emitted = problem.emission[node] * length * second_escape;
  }

  std::size_t node;
  double length;
  double transmission;
  double mean_transmission;
  /// The cell's own light at the end of the path, and its mean along the path.
  double emitted;
  double mean_emitted;
};

}  // namespace affray::decay

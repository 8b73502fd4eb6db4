#pragma once

#include <string>
#include <vector>

#include "affray/grid.hpp"
#include "affray/model.hpp"
#include "affray/physics.hpp"

namespace affray {

/// A model mapped onto a grid: one value for each node, averaged over the part of its cell outside the core.
///
/// Solvers cut rays at the core's true surface. Nodes inside the core repeat the gas just above it, so that
/// interpolation holds up to that surface.
struct Gas {
  ModelInfo model{};
  Grid grid{};
  /// The cell's volume outside the core, in cm³. Its mass is density × volume.
  std::vector<double> volume{};
  /// The share of that volume that holds gas: below 1 where the model's surface cuts the cell, 0 in vacuum.
  std::vector<float> filling{};
  std::vector<double> density{};
  /// Set by the source function. Until then it holds the model's, weighted by mass, or zeros.
  std::vector<double> temperature{};
  /// [node][species of the model]
  std::vector<float> mass_fraction{};

  /// v/c per cm of radius; 0 in a static model.
  double beta_per_radius() const { return 1 / (cgs::speed_of_light * model.time); }
};

/// A quantity with one value for each node, stored in the result as `structure/<name>`.
struct NodeField {
  std::string name{};
  std::string unit{};
  std::vector<double> values{};
};

}  // namespace affray

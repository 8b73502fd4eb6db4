#pragma once

#include "affray/api.hpp"
#include "affray/gas.hpp"

namespace affray {

/// Averages a model over the cells of a Cartesian or spherical grid, on all threads. Nothing is renormalised: mass
/// that lies outside the grid is missing from the result.
AFFRAY_API Gas map_onto_grid(const Model& model, Grid grid);

/// In g.
struct GridMasses {
  double total = 0;
  double nickel56 = 0;
};

AFFRAY_API GridMasses grid_masses(const Gas& gas);

}  // namespace affray

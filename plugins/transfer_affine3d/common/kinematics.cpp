#include "common/kinematics.hpp"

namespace affray::affine {

double gas_reach(const Gas& gas) {
  const Grid& grid = gas.grid;
  if (grid.coordinates == Coordinates::spherical) {
    return grid.axes[0].nodes.back();
  }
  double reach = gas.model.core_radius;
  double cell = 0;
  for (std::size_t node = 0; node < grid.size(); ++node) {
    if (gas.filling[node] > 0) {
      reach = std::max(reach, norm(grid.position(node)));
    }
  }
  for (const Axis& axis : grid.axes) {
    for (std::size_t i = 0; i < axis.size(); ++i) {
      cell = std::max(cell, axis.edges[i + 1] - axis.edges[i]);
    }
  }
  return reach + cell;
}

}  // namespace affray::affine

#include "grid/grid_summary.hpp"

#include <fmt/core.h>

#include "affray/physics.hpp"

namespace affray {

double outer_speed(const Grid& grid, const ModelInfo& model) {
  return grid.axes[0].edges.back() / model.time / cgs::kilometre;
}

std::string describe_grid(const Grid& grid, const ModelInfo& model) {
  const double speed = outer_speed(grid, model);
  return fmt::format("a {} grid of {} x {} x {} nodes{}",
                     grid.coordinates == Coordinates::cartesian ? "Cartesian" : "spherical", grid.axes[0].size(),
                     grid.axes[1].size(), grid.axes[2].size(),
                     speed > 0 ? fmt::format(", out to {:.0f} km/s", speed) : "");
}

}  // namespace affray

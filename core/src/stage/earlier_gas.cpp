#include "stage/earlier_gas.hpp"

#include <cmath>

#include "affray/error.hpp"
#include "grid/grid_summary.hpp"
#include "grid/resampling.hpp"
#include "stage/datasets.hpp"

namespace affray {
namespace {

/// From shells to the nodes of any grid.
std::vector<double> by_radius(const EarlierGas& shells, const Grid& grid) {
  Grid radii = shells.grid;
  radii.axes[0].nodes.resize(grid.size());
  for (std::size_t node = 0; node < grid.size(); ++node) {
    radii.axes[0].nodes[node] = norm(grid.position(node));
  }
  return resample(shells.temperature, shells.grid, radii);
}

}  // namespace

void adopt_temperatures(SummedMedium& medium, EarlierGas earlier) {
  const Gas& gas = medium.gas();
  const bool is_cartesian = earlier.grid.coordinates == Coordinates::cartesian;
  const bool is_of_shells = !is_cartesian && is_radial(earlier.grid);
  if (!is_of_shells && earlier.grid.coordinates != gas.grid.coordinates) {
    throw InputError({.file = "start_from"}, "a 3D result can start only a run on the same kind of grid");
  }
  const double growth = std::isfinite(gas.model.time + earlier.time) ? gas.model.time / earlier.time : 1;
  for (Axis& axis : std::span(earlier.grid.axes).first(is_cartesian ? 3 : 1)) {
    axis.nodes = scaled(std::move(axis.nodes), growth);
  }
  const bool takes_core = medium.core().temperature_is_free && earlier.core_temperature > 0;
  medium.restore(is_of_shells ? by_radius(earlier, gas.grid) : resample(earlier.temperature, earlier.grid, gas.grid),
                 takes_core ? earlier.core_temperature : medium.core().temperature);
}

}  // namespace affray

#include "resistivity.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

/// The least value among each cube and the 26 that touch it. Beyond the grid the values are `outside`.
std::vector<double> least_around(const Grid& grid, std::vector<double> values, std::span<const double> outside) {
  std::size_t stride = values.size();
  for (const Axis& axis : grid.axes) {
    stride /= axis.size();
    const std::vector<double> before = values;
    for (std::size_t node = 0; node < values.size(); ++node) {
      const std::size_t i = node / stride % axis.size();
      values[node] = std::min({before[node], i > 0 ? before[node - stride] : outside[node],
                               i + 1 < axis.size() ? before[node + stride] : outside[node]});
    }
  }
  return values;
}

}  // namespace

std::vector<double> resistivities(const Gas& gas, const Cells& cells, std::span<const double> extinction) {
  std::vector<double> of_vacuum(gas.grid.size());
  std::vector<double> values(gas.grid.size());
  for (std::size_t node = 0; node < values.size(); ++node) {
    of_vacuum[node] = 2 / cells.radius[node];
    values[node] = 3 * extinction[node] + of_vacuum[node];
  }
  if (gas.grid.coordinates == Coordinates::cartesian) {
    // The solver interpolates between all cubes that touch, so a node loses its light at once to a far thinner one,
    // even across a corner. To think it well wrapped would make its correction overshoot for ever.
    constexpr double surface_contrast = 32;
    std::vector<double> around = values;
    for (std::size_t node = 0; node < values.size(); ++node) {
      const bool is_in_core = gas.volume[node] == 0;
      around[node] = is_in_core ? HUGE_VAL : values[node];
    }
    std::ranges::transform(values, least_around(gas.grid, std::move(around), of_vacuum), values.begin(),
                           [](double own, double least) { return std::min(own, surface_contrast * least); });
  }
  return values;
}

}  // namespace affray::equilibrium

#include "cold_start.hpp"

#include <algorithm>

#include "diffusion.hpp"

namespace affray::equilibrium {
namespace {

std::vector<double> grey_extinction(const Gas& gas, const Cells& cells, const DepthScale& depth) {
  const Axis& first_axis = gas.grid.axes[0];
  std::vector<double> extinction(gas.grid.size());
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    const std::size_t i = node / (extinction.size() / first_axis.size());
    const double width = first_axis.edges[i + 1] - first_axis.edges[i];
    const Vec3 position = gas.grid.position(node);
    const Vec3 outward = norm(position) > 0 ? 1 / norm(position) * position : Vec3{0, 0, 1};
    const double below = depth.depth_at((cells.radius[node] - width / 2) * outward);
    const double above = depth.depth_at((cells.radius[node] + width / 2) * outward);
    extinction[node] = std::max(below - above, 0.0) / width;
  }
  return extinction;
}

}  // namespace

void cold_start(const Problem& problem, const DepthScale& depth, Gas& gas, InnerBoundary& core) {
  const Diffusion diffusion(gas, problem.cells, grey_extinction(gas, problem.cells, depth));
  const Diffusion::Field heated = diffusion.solve(problem.heating, 0);
  const Diffusion::Field lit = diffusion.solve({}, 1);
  const double heating_scale = problem.scales_heating() ? *problem.luminosity / heated.luminosity : 1;
  if (problem.finds_core()) {
    const double missing = std::max(*problem.luminosity - heated.luminosity, 0.1 * *problem.luminosity);
    core.temperature = radiation_temperature(missing / lit.luminosity);
  }
  gas.temperature.resize(gas.grid.size());
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    gas.temperature[node] = radiation_temperature(std::max(
        heating_scale * heated.mean_intensity[node] + planck_intensity(core.temperature) * lit.mean_intensity[node],
        0.0));
  }
}

}  // namespace affray::equilibrium

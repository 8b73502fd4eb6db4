#include "curve/stored_release.hpp"

#include <cmath>

namespace affray {
namespace {

/// r ∂/∂r, from the neighbours that hold gas.
double outward_change(const Gas& gas, const std::vector<double>& values, std::size_t node) {
  const Grid& grid = gas.grid;
  double change = 0;
  std::size_t stride = grid.size();
  for (const Axis& axis : std::span(grid.axes).first(grid.coordinates == Coordinates::cartesian ? 3 : 1)) {
    stride /= axis.size();
    const std::size_t index = node / stride % axis.size();
    const std::size_t back = index > 0 && gas.filling[node - stride] > 0 ? 1 : 0;
    const std::size_t on = index + 1 < axis.size() && gas.filling[node + stride] > 0 ? 1 : 0;
    if (back + on > 0) {
      change += axis.nodes[index] * (values[node + on * stride] - values[node - back * stride]) /
                (axis.nodes[index + on] - axis.nodes[index - back]);
    }
  }
  return change;
}

}  // namespace

std::vector<double> stored_release(const Evolution& evolution, const Gas& gas, const DepthScale& depth) {
  const double time = gas.model.time;
  const double step = evolution.sizes().step();
  const auto energy_at = [&](double ln_shift) {
    return evolution.record().energy.at(time * std::exp(ln_shift), evolution.ageing().lorentz_factors());
  };
  const std::vector<double> energy = energy_at(0);
  const std::vector<double> earlier = energy_at(-step / 2);
  const std::vector<double> later = energy_at(step / 2);
  std::vector<double> release(energy.size());
  for (std::size_t node = 0; node < release.size(); ++node) {
    if (gas.filling[node] > 0) {
      const double with_the_gas = (later[node] - earlier[node]) / step;
      const double trapped = -std::expm1(-depth.depth_at(gas.grid.position(node)));
      release[node] = trapped * (outward_change(gas, energy, node) - with_the_gas) / time;
    }
  }
  return release;
}

}  // namespace affray

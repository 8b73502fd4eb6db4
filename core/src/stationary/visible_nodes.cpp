#include "stationary/visible_nodes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace affray {

std::vector<std::pair<std::size_t, double>> visible_nodes(const Gas& gas, const DepthScale& depth) {
  constexpr std::size_t wanted = 500;
  std::vector<std::pair<std::size_t, double>> nodes;
  // Golden-ratio steps fall into step with no row of a grid.
  for (std::size_t i = 0; i < std::min(wanted, gas.grid.size()); ++i) {
    const double place =
        std::fmod(static_cast<double>(i) * std::numbers::phi, 1) * static_cast<double>(gas.grid.size());
    const std::size_t node = gas.grid.size() <= wanted ? i : static_cast<std::size_t>(place);
    if (gas.filling[node] > 0) {
      nodes.emplace_back(node, gas.volume[node] / (1 + std::pow(depth.depth_at(gas.grid.position(node)), 2)));
    }
  }
  return nodes;
}

}  // namespace affray

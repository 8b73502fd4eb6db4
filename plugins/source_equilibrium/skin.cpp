#include "skin.hpp"

#include <algorithm>

namespace affray::equilibrium {

Skin::Skin(const Gas& gas, std::span<const Exchange> nodes) {
  constexpr double share_of_bin = 0.2;
  const Axis& radial = gas.grid.axes[0];
  const double radius = radial.edges.back();
  const std::size_t columns = gas.grid.coordinates == Coordinates::spherical ? gas.grid.size() / radial.size() : 0;
  for (std::size_t column = 0; column < columns; ++column) {
    std::vector<Member>& patch = patches_.emplace_back();
    for (std::size_t shell = radial.size(); shell-- > 0;) {
      const std::size_t node = shell * columns + column;
      const double thickness = std::clamp(share_of_bin * nodes[node].bin_length, 0.005 * radius, 0.02 * radius);
      if (radial.edges[shell] < radius - thickness || !(nodes[node].shared_slope > 0)) {
        break;
      }
      patch.push_back({node, gas.volume[node] * nodes[node].sampled_share});
    }
  }
}

void Skin::level(std::span<double> values) const {
  for (const std::vector<Member>& patch : patches_) {
    double sum = 0;
    double volume = 0;
    for (const Member& member : patch) {
      sum += member.volume * values[member.node];
      volume += member.volume;
    }
    for (const Member& member : patch) {
      values[member.node] = volume > 0 ? sum / volume : values[member.node];
    }
  }
}

}  // namespace affray::equilibrium

#include "zones.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace affray::nlte {
namespace {

/// The end of the zone that starts at this shell. No zone mixes gas with vacuum.
std::size_t end_of_zone(const Gas& gas, std::size_t first, double least_thickness) {
  const std::vector<double>& edges = gas.grid.axes[0].edges;
  std::size_t limit = first + 1;
  while (limit < gas.density.size() && (gas.density[limit] > 0) == (gas.density[first] > 0)) {
    ++limit;
  }
  std::size_t end = first + 1;
  while (end < limit && edges[end] - edges[first] < least_thickness) {
    ++end;
  }
  return edges[limit] - edges[end] < least_thickness ? limit : end;
}

}  // namespace

Zones::Zones(const Gas& gas, double least_thickness) : held_(gas.grid.size()) {
  for (std::size_t first = 0, end = 0; first < gas.grid.size(); first = end) {
    end = is_radial(gas.grid) ? end_of_zone(gas, first, least_thickness) : first + 1;
    const double volume = std::accumulate(gas.volume.data() + first, gas.volume.data() + end, 0.0);
    for (std::size_t node = first; node < end; ++node) {
      zone_of_.push_back(ranges_.size());
      shares_.push_back(volume > 0 ? gas.volume[node] / volume : 1 / static_cast<double>(end - first));
    }
    ranges_.push_back({first, end - first});
  }
}

std::vector<double> Zones::means(std::span<const double> at_nodes) const {
  std::vector<double> in_zones(count());
  for (std::size_t node = 0; node < at_nodes.size(); ++node) {
    in_zones[of(node)] += shares_[node] * at_nodes[node];
  }
  return in_zones;
}

std::vector<double> Zones::spread(std::span<const double> in_zones) const {
  std::vector<double> at_nodes(zone_of_.size());
  std::ranges::transform(zone_of_, at_nodes.begin(), [&](std::uint32_t zone) { return in_zones[zone]; });
  return at_nodes;
}

void Zones::hold(const RadiationBlock& block, std::span<const float> net, std::size_t i) {
  const std::size_t node = block.nodes.first + i;
  const auto scaled = [&](std::span<const float> all, double factor) {
    std::vector<float> own(block.bins.count);
    std::ranges::transform(all.subspan(i * own.size(), own.size()), own.begin(),
                           [factor](float value) { return static_cast<float>(factor * value); });
    return own;
  };
  // What one shell loses, the next gains only if both are counted with the volumes that the solver's rays give them.
  const double sampled = block.sampled_share.empty() ? 1 : block.sampled_share[i];
  held_[node].push_back(
      {block.bins, scaled(block.mean_intensity, shares_[node]), scaled(net, sampled * shares_[node])});
}

std::vector<Zones::Light> Zones::release(std::size_t zone) {
  const NodeRange range = ranges_[zone];
  std::vector<Light> sums = std::exchange(held_[range.first], {});
  for (std::size_t node = range.first + 1; node < range.first + range.count; ++node) {
    const std::vector<Light> parts = std::exchange(held_[node], {});
    if (!std::ranges::equal(sums, parts, {}, &Light::bins, &Light::bins)) {
      throw std::logic_error("the solver delivered neighbouring shells in different blocks of bins");
    }
    for (std::size_t k = 0; k < sums.size(); ++k) {
      for (const auto values : {&Light::mean_intensity, &Light::net}) {
        std::ranges::transform(sums[k].*values, parts[k].*values, (sums[k].*values).begin(), std::plus());
      }
    }
  }
  return sums;
}

}  // namespace affray::nlte

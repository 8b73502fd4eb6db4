#include "grid/radial_intervals.hpp"

#include <algorithm>

namespace affray {
namespace {

constexpr double thinnest_share = 1e-9;
constexpr std::size_t most_halvings = 200000;

}  // namespace

std::vector<double> radial_breaks(const ModelInfo& model, std::size_t even_steps, std::span<const double> extra) {
  std::vector<double> breaks(extra.begin(), extra.end());
  breaks.insert(breaks.end(), model.radial_edges.begin(), model.radial_edges.end());
  for (std::size_t i = 1; i < even_steps; ++i) {
    breaks.push_back(model.core_radius + (model.gas_radius - model.core_radius) * i / even_steps);
  }
  // Radii that differ only by rounding are one.
  constexpr double apart = 1 + 1e-13;
  std::erase_if(breaks, [&](double r) { return r <= model.core_radius * apart || r * apart >= model.gas_radius; });
  breaks.push_back(model.core_radius);
  breaks.push_back(model.gas_radius);
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end(), [](double a, double b) { return b <= a * apart; }),
               breaks.end());
  return breaks;
}

void subdivide_radius(const Model& model, std::span<const double> breaks,
                      const std::function<bool(const RadialInterval&)>& smooth,
                      const std::function<void(const RadialInterval&)>& accept) {
  ModelSampler sampler(model);
  std::vector<double> ends(breaks.rbegin(), breaks.rend() - 1);
  std::size_t halvings = 0;
  for (double inner = breaks.front(); !ends.empty();) {
    RadialInterval interval{inner, ends.back()};
    std::array<Vec3, interval_points.size()> positions;
    for (std::size_t point = 0; point < positions.size(); ++point) {
      positions[point] = {0, 0, interval.radius(point)};
    }
    interval.gas = sampler.sample(positions);
    const bool divisible = interval.outer - inner > thinnest_share * breaks.back() && halvings < most_halvings;
    if (divisible && !smooth(interval)) {
      ends.push_back((inner + interval.outer) / 2);
      ++halvings;
    } else {
      accept(interval);
      inner = interval.outer;
      ends.pop_back();
    }
  }
}

}  // namespace affray

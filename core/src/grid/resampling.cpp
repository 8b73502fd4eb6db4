#include "grid/resampling.hpp"

#include <algorithm>
#include <cmath>

namespace affray {
namespace {

/// A place between two nodes of an axis.
struct Between {
  std::size_t below;
  std::size_t above;
  double fraction;
};

std::vector<Between> places_on(const Axis& from, const Axis& to) {
  std::vector<Between> places;
  for (const double node : to.nodes) {
    const auto next = static_cast<std::size_t>(std::ranges::upper_bound(from.nodes, node) - from.nodes.begin());
    const std::size_t below = std::max<std::size_t>(next, 1) - 1;
    const std::size_t above = std::min(next, from.size() - 1);
    places.push_back(
        {below, above, above > below ? (node - from.nodes[below]) / (from.nodes[above] - from.nodes[below]) : 0});
  }
  return places;
}

}  // namespace

std::vector<double> resample(std::span<const double> values, const Grid& from, const Grid& to) {
  const auto along = [](const Between& place, const auto& value_at) {
    return std::lerp(value_at(place.below), value_at(place.above), place.fraction);
  };
  const std::vector<Between> rows = places_on(from.axes[1], to.axes[1]);
  const std::vector<Between> columns = places_on(from.axes[2], to.axes[2]);
  std::vector<double> resampled;
  resampled.reserve(to.size());
  for (const Between& plane : places_on(from.axes[0], to.axes[0])) {
    for (const Between& row : rows) {
      for (const Between& column : columns) {
        resampled.push_back(along(plane, [&](std::size_t i) {
          return along(row, [&](std::size_t j) {
            return along(column, [&](std::size_t k) { return values[from.node(i, j, k)]; });
          });
        }));
      }
    }
  }
  return resampled;
}

}  // namespace affray

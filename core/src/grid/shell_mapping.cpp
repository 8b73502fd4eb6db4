#include "grid/shell_mapping.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "grid/box.hpp"
#include "grid/gas_mean.hpp"
#include "grid/parallel_for.hpp"
#include "grid/radial_intervals.hpp"

namespace affray {
namespace {

constexpr std::size_t first_shells = 256;
constexpr double largest_change = 0.02;

bool is_nearly_uniform(const RadialInterval& interval) {
  const GasState& middle = interval.gas[interval.gas.size() / 2];
  const auto near = [](double a, double b) { return std::abs(a - b) <= largest_change * b; };
  const auto near_fraction = [](float a, float b) { return std::abs(a - b) <= largest_change; };
  return std::ranges::all_of(interval.gas, [&](const GasState& gas) {
    return near(gas.density, middle.density) && near(gas.temperature, middle.temperature) &&
           std::ranges::equal(gas.mass_fraction, middle.mass_fraction, near_fraction);
  });
}

/// A model as shells of uniform gas.
class Shells {
 public:
  Shells(const Model& model, std::span<const double> extra_edges) : edges_{model.info().core_radius} {
    subdivide_radius(model, radial_breaks(model.info(), first_shells, extra_edges), is_nearly_uniform,
                     [this](const RadialInterval& interval) { append(interval); });
  }

  void add_overlap(const Box& box, Coordinates coordinates, GasMean& mean) const {
    const bool cartesian = coordinates == Coordinates::cartesian;
    const double nearest = cartesian ? norm(nearest_point(box)) : box.low[0];
    const double furthest = cartesian ? norm(furthest_point(box)) : box.high[0];
    std::size_t shell = std::upper_bound(edges_.begin() + 1, edges_.end(), nearest) - edges_.begin() - 1;
    double below = volume_within(box, coordinates, edges_[shell]);
    for (; shell < shells_.size() && edges_[shell] < furthest; ++shell) {
      const double within = volume_within(box, coordinates, edges_[shell + 1]);
      mean.add(shells_[shell].gas, within - below);
      below = std::max(below, within);
    }
  }

 private:
  struct Shell {
    std::vector<float> composition;  ///< what gas.mass_fraction refers to
    GasState gas{};
  };

  void append(const RadialInterval& interval) {
    const std::size_t species = interval.gas.front().mass_fraction.size();
    GasMean mean(species);
    double volume = 0;
    for (std::size_t point = 0; point < interval_points.size(); ++point) {
      const double part = interval_weights[point] * interval.radius(point) * interval.radius(point);
      mean.add(interval.gas[point], part);
      volume += part;
    }
    Shell shell{std::vector<float>(species)};
    shell.gas = mean.over(volume, shell.composition);
    if (!shells_.empty() && same_gas(shells_.back(), shell)) {
      edges_.back() = interval.outer;
    } else {
      edges_.push_back(interval.outer);
      shells_.push_back(std::move(shell));
    }
  }

  static bool same_gas(const Shell& a, const Shell& b) {
    return a.gas.density == b.gas.density && a.gas.temperature == b.gas.temperature && a.composition == b.composition;
  }

  std::vector<double> edges_;
  std::vector<Shell> shells_;
};

/// Numbers the cells of the three Cartesian axes so that equal intervals and mirror images share a number.
std::array<std::vector<std::uint64_t>, 3> number_intervals(const Grid& grid) {
  std::array<std::vector<std::uint64_t>, 3> numbers;
  std::vector<std::pair<double, double>> known;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::vector<double>& edges = grid.axes[axis].edges;
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
      const auto interval = std::max(std::pair(edges[i], edges[i + 1]), std::pair(-edges[i + 1], -edges[i]));
      numbers[axis].push_back(std::ranges::find(known, interval) - known.begin());
      if (numbers[axis].back() == known.size()) {
        known.push_back(interval);
      }
    }
  }
  return numbers;
}

/// For each node, the first one whose cell covers the same radii in the same proportions.
std::vector<std::size_t> first_alike(const Grid& grid) {
  std::vector<std::size_t> first(grid.size());
  if (grid.coordinates == Coordinates::spherical) {
    const std::size_t directions = grid.axes[1].size() * grid.axes[2].size();
    for (std::size_t node = 0; node < first.size(); ++node) {
      first[node] = node - node % directions;
    }
    return first;
  }
  const auto numbers = number_intervals(grid);
  const std::uint64_t base = numbers[0].size() + numbers[1].size() + numbers[2].size();
  std::unordered_map<std::uint64_t, std::size_t> seen;
  for (std::size_t node = 0; node < first.size(); ++node) {
    const auto [i, j, k] = node_indices(grid, node);
    std::array key{numbers[0][i], numbers[1][j], numbers[2][k]};
    std::ranges::sort(key);
    first[node] = seen.try_emplace((key[0] * base + key[1]) * base + key[2], node).first->second;
  }
  return first;
}

void copy_node(Gas& gas, std::size_t from, std::size_t to) {
  const std::size_t species = gas.model.species.size();
  gas.filling[to] = gas.filling[from];
  gas.density[to] = gas.density[from];
  gas.temperature[to] = gas.temperature[from];
  std::copy_n(gas.mass_fraction.begin() + from * species, species, gas.mass_fraction.begin() + to * species);
}

}  // namespace

void map_shells(const Model& model, Gas& gas) {
  const Grid& grid = gas.grid;
  const Shells shells(model, grid.coordinates == Coordinates::spherical ? grid.axes[0].edges : std::vector<double>{});
  const std::vector<std::size_t> original = first_alike(grid);
  for_chunks(grid.size(), [&](std::size_t first, std::size_t end) {
    GasMean mean(gas.model.species.size());
    for (std::size_t node = first; node < end; ++node) {
      if (original[node] == node && gas.volume[node] > 0) {
        mean.clear();
        shells.add_overlap(cell_box(grid, node), grid.coordinates, mean);
        mean.store(gas.volume[node], gas, node);
      }
    }
  });
  for (std::size_t node = 0; node < grid.size(); ++node) {
    if (original[node] != node) {
      copy_node(gas, original[node], node);
    }
  }
}

}  // namespace affray

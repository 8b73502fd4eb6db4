#include "level_graph.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace affray::nlte {
namespace {

using Vertex = LevelGraph::Vertex;

/// In 1/cm. It allows for energies that were rounded to 0.01 eV.
constexpr double same_level = 50;

std::vector<Vertex> listed_levels(std::vector<lte::Level> listed) {
  std::ranges::sort(listed, {}, &lte::Level::energy);
  std::vector<Vertex> levels;
  for (const lte::Level& level : listed) {
    if (levels.empty() || level.energy > levels.back().energy) {
      levels.push_back({level.energy});
    }
    levels.back().weight += level.weight;
  }
  return levels;
}

/// Returns whether there were any.
bool add_unlisted_levels(const lte::Ion& ion, LevelGraph& graph) {
  std::vector<double> unlisted;
  for (std::size_t i = 0; i < graph.lines.size(); ++i) {
    for (const auto& [level, energy] :
         {std::pair<std::int32_t, double>{graph.lines[i].lower, ion.lines[i].lower_energy},
          {graph.lines[i].upper, upper_energy(ion.lines[i])}}) {
      if (level < 0 || std::abs(graph.levels[level].energy - energy) > same_level) {
        unlisted.push_back(energy);
      }
    }
  }
  std::ranges::sort(unlisted);
  double last = -HUGE_VAL;
  for (const double energy : unlisted) {
    if (energy > last + same_level) {
      graph.levels.push_back({last = energy});
    }
  }
  std::ranges::sort(graph.levels, {}, &Vertex::energy);
  return !unlisted.empty();
}

/// Sets of levels whose parities are known relative to the lowest of them.
class ParityForest {
 public:
  explicit ParityForest(std::size_t levels) : parent_(levels), flipped_(levels) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  /// Gives two levels opposite parities, unless earlier calls have decided.
  void oppose(std::int32_t one, std::int32_t other) {
    const bool alike = is_odd(one) == is_odd(other);
    const auto [low, high] = std::minmax({parent_[one], parent_[other]});
    if (low != high) {
      parent_[high] = low;
      flipped_[high] = alike;
    }
  }

  /// It also makes the lowest level of the set this one's parent.
  bool is_odd(std::int32_t level) {
    bool odd = false;
    std::int32_t root = level;
    for (; parent_[root] != root; root = parent_[root]) {
      odd = odd != flipped_[root];
    }
    parent_[level] = root;
    flipped_[level] = odd;
    return odd;
  }

 private:
  std::vector<std::int32_t> parent_;
  std::vector<bool> flipped_;
};

/// Dipole lines join opposite parities. The strongest decide, since weak ones may be forbidden.
void find_parities(const lte::Ion& ion, bool one_electron, LevelGraph& graph) {
  std::vector<std::pair<float, std::int32_t>> by_strength;
  for (std::int32_t i = 0; i < std::ssize(ion.lines) && !one_electron; ++i) {
    by_strength.emplace_back(ion.lines[i].log_gf, i);
  }
  std::ranges::sort(by_strength, std::greater());
  ParityForest forest(graph.levels.size());
  for (const auto& [log_gf, line] : by_strength) {
    forest.oppose(graph.lines[line].lower, graph.lines[line].upper);
  }
  for (const LevelGraph::Edge& line : graph.lines) {
    for (const std::int32_t level : {line.lower, line.upper}) {
      graph.levels[level].parity = forest.is_odd(level) ? LevelGraph::Parity::odd : LevelGraph::Parity::even;
    }
  }
}

}  // namespace

std::int32_t LevelGraph::nearest(double energy) const {
  const auto above = std::ranges::lower_bound(levels, energy, {}, &Vertex::energy);
  const bool below_is_nearer =
      above == levels.end() || (above != levels.begin() && energy - (above - 1)->energy < above->energy - energy);
  return static_cast<std::int32_t>(above - levels.begin()) - (below_is_nearer ? 1 : 0);
}

LevelGraph::LevelGraph(const lte::Ion& ion, bool one_electron)
    : levels(listed_levels(ion.levels)), lines(ion.lines.size()) {
  const auto join = [&] {
    std::ranges::transform(ion.lines, lines.begin(), [&](const lte::Line& line) {
      return Edge{nearest(line.lower_energy), nearest(upper_energy(line))};
    });
  };
  join();
  if (add_unlisted_levels(ion, *this)) {
    join();
  }
  find_parities(ion, one_electron, *this);
}

}  // namespace affray::nlte

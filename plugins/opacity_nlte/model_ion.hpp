#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "affray/bins.hpp"
#include "cmfgen_files.hpp"
#include "data/atomic_data.hpp"
#include "line_kernels.hpp"
#include "temperature_grid.hpp"

namespace affray::nlte {

struct LevelGraph;

/// An ion as the rate equations see it.
///
/// Levels of one parity and nearly one energy form a group, within which Boltzmann's law holds. The lines are ranked by
/// their usual depth into tiers, so that a zone with little of the ion can leave out the weaker ones.
class ModelIon {
 public:
  struct Group {
    double energy = 0;           ///< of its lowest level, over k
    double weight = 0;           ///< Σ g of the listed levels
    double unlisted_levels = 0;  ///< their number
  };

  /// Two groups that lines join: those of their lower and their upper levels.
  struct Pair {
    std::int32_t lower = 0;
    std::int32_t upper = 0;
  };

  /// A collision whose strength a table gives.
  struct Collision {
    Pair groups{};
    double upper_energy = 0;  ///< over k
    std::vector<double> strengths{};
  };

  struct Design {
    int charge = 0;
    bool one_electron = false;
    double group_width = 0;  ///< in 1/cm
    /// Of the teeth of continuum.hpp, in ln λ. Without it the ion has no continuum.
    std::optional<double> tooth_spacing{};
  };

  ModelIon() = default;
  ModelIon(lte::Ion ion, const Design& design, const TabulatedIon& tabulated);

  /// Whether the last group is that of the free electrons, and the last tier their lines.
  bool has_continuum() const { return has_continuum_; }
  const std::vector<Collision>& collisions() const { return collisions_; }
  /// At which their strengths are given.
  const std::vector<double>& collision_temperatures() const { return collision_temperatures_; }
  /// By energy.
  const std::vector<Group>& groups() const { return groups_; }
  /// Over k.
  double group_width() const { return group_width_; }
  const LineTable& lines() const { return lines_; }
  std::size_t tier_count() const { return tiers_.size(); }
  /// Those of the first `tiers` tiers.
  std::span<const Pair> pairs(std::size_t tiers) const { return std::span(pairs_).first(tiers_[tiers - 1].pairs_end); }
  std::size_t line_count(std::size_t tiers) const { return tiers_[tiers - 1].lines.end; }
  /// The lines of a tier between two values of ln λ.
  LineRange between(std::size_t tier, double blue, double red) const;

  /// Readies the two calls below for these temperatures.
  void cover(std::span<const double> temperatures) { sums_.cover(temperatures); }
  /// Σ g exp(−(E − E_group)/kT) for each group.
  std::vector<double> partition_functions(double temperature) const;
  /// How many tiers are needed, if the Sobolev depths of the other lines may add up to `neglected_depth`. `column` is
  /// the ion's density times the time, over its partition function.
  std::size_t tiers_needed(double column, double temperature, double neglected_depth) const;

 private:
  struct Tier {
    LineRange lines;
    std::size_t pairs_end;
  };

  /// Returns each level's group.
  std::vector<std::int32_t> form_groups(const LevelGraph& graph, double width);
  void form_tiers(const lte::Ion& ion, const LevelGraph& graph, std::span<const std::int32_t> group_of);
  /// Returns the group of a table's level, if the ion has one at that energy.
  using GroupFinder = std::function<std::optional<std::int32_t>(double energy)>;
  void add_continuum_tier(double limit, const Design& design, const TabulatedIon& tabulated, const LevelGraph& graph,
                          std::span<const std::int32_t> group_of);
  void adopt_collisions(const TabulatedIon& tabulated, const GroupFinder& find);
  /// Energies are in 1/cm.
  void add_line(std::int32_t pair, double lower_energy, double wavenumber, double strength);

  double group_width_ = 0;
  bool has_continuum_ = false;
  std::vector<Collision> collisions_;
  std::vector<double> collision_temperatures_;
  std::vector<Group> groups_;
  std::vector<Pair> pairs_;
  std::vector<Tier> tiers_;
  LineTable lines_;
  /// A set for each group, and then for each tier the strengths of its lines and all weaker ones.
  lte::BoltzmannSums sums_;
};

}  // namespace affray::nlte

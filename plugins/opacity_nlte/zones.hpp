#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "affray/source.hpp"

namespace affray::nlte {

inline constexpr std::size_t zones_per_task = 2;

/// Consecutive nodes that share one state of their atoms.
///
/// A solver spreads a line over the length of its bin. In a shell much thinner than that, the line trades more light
/// with the next shells than Sobolev's escape probability allows for, and the iteration diverges. So the shells of a
/// radial grid are gathered. On any other grid each node is a zone.
class Zones {
 public:
  Zones() = default;
  Zones(const Gas& gas, double least_thickness);

  std::size_t count() const { return ranges_.size(); }
  std::size_t of(std::size_t node) const { return zone_of_[node]; }
  NodeRange nodes(std::size_t zone) const { return ranges_[zone]; }
  /// A node's share of its zone's volume.
  double share(std::size_t node) const { return shares_[node]; }
  /// By volume, for each zone.
  std::vector<double> means(std::span<const double> at_nodes) const;
  /// For each node, its zone's value.
  std::vector<double> spread(std::span<const double> in_zones) const;

  /// Keeps the light of the block's i-th node until that of its whole zone has come. Thread-safe for different nodes.
  void hold(const RadiationBlock& block, std::span<const float> net, std::size_t i);

  struct Light {
    WavelengthBins bins{};
    std::vector<float> mean_intensity{};
    std::vector<float> net{};

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& bins.ln_first& bins.step& bins.count& mean_intensity& net;
    }
  };

  /// The sum of what is held for a zone, which is then forgotten. Thread-safe for different zones.
  std::vector<Light> release(std::size_t zone);

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& held_;
  }

 private:
  std::vector<NodeRange> ranges_;
  std::vector<std::uint32_t> zone_of_;
  std::vector<double> shares_;
  /// For each node, times its share.
  std::vector<std::vector<Light>> held_;
};

inline bool is_radial(const Grid& grid) {
  return grid.coordinates == Coordinates::spherical && grid.size() == grid.axes[0].size();
}

}  // namespace affray::nlte

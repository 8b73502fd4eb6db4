#pragma once

#include <span>
#include <vector>

#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// The zones of a finished run, from which another may start.
class Bequest {
 public:
  Bequest() = default;
  Bequest(const Gas& gas, const Zones& zones, std::span<const ModelIon> models, std::vector<ZoneState> states);

  /// Gives each zone of `heir` the light and the populations of the one at the same height in the gas. Returns false,
  /// and changes nothing, if the atoms differ or the grids cannot be matched.
  bool hand_to(const Bequest& heir, std::span<ZoneState> states) const;

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& group_counts_& heights_& states_;
  }

 private:
  std::vector<std::size_t> group_counts_;
  /// Of each zone, from 0 at the core to 1 at the surface; empty unless the grid is radial.
  std::vector<double> heights_;
  std::vector<ZoneState> states_;
};

}  // namespace affray::nlte

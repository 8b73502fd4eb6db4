#pragma once

#include <memory>
#include <vector>

#include "affray/opacity.hpp"
#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// All of it must outlive the emitters.
struct ZonedAtoms {
  std::span<const ModelIon> models;
  const Zones& zones;
  std::span<const ZoneState> states;
};

/// The lines of each element or ion that occurs, and the continua. `first_ion` has an entry for each element, and the
/// number of ions.
std::vector<std::unique_ptr<Emitter>> make_ion_emitters(Breakdown breakdown, std::span<const int> atomic_numbers,
                                                        std::span<const std::size_t> first_ion,
                                                        const ZonedAtoms& atoms);

}  // namespace affray::nlte

#pragma once

#include <span>

#include "affray/solver.hpp"
#include "zone_state.hpp"

namespace affray::nlte {

/// The bytes that even a mostly empty grid takes, so that a hopeless one is refused before it is filled.
double least_memory(std::span<const ModelIon> models, std::size_t nodes);

/// The cost of a pass, from the lines that the zones hold at the start.
Cost cost_beyond_least(std::span<const ModelIon> models, std::span<const ZoneState> zones);

}  // namespace affray::nlte

#pragma once

#include <span>

#include "affray/source.hpp"
#include "cells.hpp"
#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// Adds to the corrections what later passes would make of them.
///
/// A pass moves light from one line to the next, and in a forest it takes hundreds of those steps to get out. So the
/// power that the corrections release is spread by grey diffusion, and the light that this adds excites the levels
/// as a warmer blackbody would. It vanishes with the corrections, and so leaves no trace in the answer.
///
/// `core` holds the source function's proposal. If its temperature is free, it makes way for that light.
void anticipate_trapped_light(const Gas& gas, const equilibrium::Cells& cells, const Zones& zones,
                              std::span<const ModelIon> models, std::span<const ZoneState> states,
                              double solved_core_temperature, InnerBoundary& core,
                              std::span<ZoneCorrection> corrections);

}  // namespace affray::nlte

#pragma once

#include "zone_state.hpp"

namespace affray::nlte {

/// The temperature at which a zone's electrons lose what they gain. What that radiates is added to `correction`.
double balanced_temperature(const ZoneState& state, double heating, double cooling_slope, ZoneCorrection& correction);

}  // namespace affray::nlte

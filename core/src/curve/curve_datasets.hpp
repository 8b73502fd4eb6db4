#pragma once

#include "curve/evolution.hpp"
#include "stage/stage.hpp"

namespace affray {

/// `light_curve/`, and the gas at the last time as `structure/`. The evolution must be finished.
void add_light_curve(Outcome& outcome, const Manifest& manifest, Evolution& evolution);

}  // namespace affray

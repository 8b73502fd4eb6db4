#pragma once

#include <vector>

#include "curve/evolution.hpp"

namespace affray {

/// The power, in erg/s/cm³, that a stationary run must add to its light to stand for a light curve at the gas's time.
///
/// A stationary run assumes that the energy E of the light at a fixed place does not change, so what it lacks is
/// −∂E/∂t. Light that will not scatter again is left out: it only arrives a little sooner or later.
std::vector<double> stored_release(const Evolution& evolution, const Gas& gas, const DepthScale& depth);

}  // namespace affray

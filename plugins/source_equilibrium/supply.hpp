#pragma once

#include "correction.hpp"

namespace affray::equilibrium {

/// Meets the luminosity while an opacity finds the temperatures: it revises the core's, or else the heating's scale.
/// Returns the relative error of the luminosity.
double revise_supply(const Problem& problem, const Gas& gas, const Pass& pass, InnerBoundary& core,
                     double& heating_scale);

}  // namespace affray::equilibrium

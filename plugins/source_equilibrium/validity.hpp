// Warnings for a run that leaves the range in which docs/physics.md trusts a stationary LTE equilibrium.
#pragma once

#include "affray/gas.hpp"
#include "problem.hpp"

namespace affray::equilibrium {

void warn_of_late_epoch(const Gas& gas);
/// For a run that knows nothing of it.
void warn_of_stored_light(const Gas& gas, const Problem& problem);
/// `scale` multiplies the deposited power.
void warn_of_heating_scale(const Gas& gas, double scale);
/// Weighted by mass, or by volume if the model has none.
double mean_temperature(const Gas& gas);

}  // namespace affray::equilibrium

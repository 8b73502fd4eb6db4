// When a light curve begins, and with how much energy.
#pragma once

#include <vector>

#include "curve/ageing.hpp"
#include "stage/setup.hpp"

namespace affray {

/// Refuses a model that cannot have a light curve.
void require_evolving_model(const Manifest& manifest, const ModelInfo& model);

/// The heating of gas at one proper time, in erg/s/cm³.
std::vector<double> heating_of(Gas& gas, const Ageing& ageing, const Heatings& heatings);

/// The energy density of blackbody light, in erg/cm³.
double thermal_energy(double temperature);

/// The energy density of the trapped light at a proper time, in erg/cm³.
std::vector<double> trapped_energy(const CurveChoice& choice, const Gas& mapped, const Ageing& ageing,
                                   const Heatings& heatings, double time);

/// The proper time until which all heat counts as trapped. It refuses times that come too soon after it.
double starting_time(const Setup& setup, const Ageing& ageing, const Heatings& heatings, double step);

}  // namespace affray

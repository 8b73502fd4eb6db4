// Part of the toolkit: a plugin that includes it links Affray::toolkit.
#pragma once

#include <span>

#include "affray/gas.hpp"

namespace affray::toolkit {

/// In g, outside the core.
double gas_mass(const Gas& gas);

/// Adds `total`, in erg/s, to `power`, in erg/s/cm³: evenly by mass, within the sphere that holds `fraction` of the
/// gas. A cell that the sphere cuts takes its part, so the sum over the cells is `total` on any grid.
void heat_inner_mass(const Gas& gas, double fraction, double total, std::span<double> power);

}  // namespace affray::toolkit

#pragma once

#include <span>

#include "affray/evolution.hpp"

namespace affray::equilibrium {

/// The Planck occupation as [node][bin], at the moment when a diagonal crosses each bin. `temperature` is that of the
/// step's middle, and `warming` is d ln(Tτ)/d ln τ, of at most 1/2δ.
void planck_along_diagonals(std::span<const double> temperature, std::span<const double> warming,
                            const StepSizes& sizes, const WavelengthBins& bins, std::span<float> out);

}  // namespace affray::equilibrium

// What the iterations of temperatures share.
#pragma once

#include <cmath>

#include "affray/physics.hpp"

namespace affray::equilibrium {

/// The temperatures that the opacities can take.
inline constexpr double coldest = 100;
inline constexpr double hottest = 1e7;
/// The most that acceleration adds to a correction of ln T. Earlier passes say nothing of the opacities further away.
inline constexpr double longest_extrapolation = 0.1;
/// Where the continuum is sampled. It only guides the iteration.
inline constexpr double typical_wavelength = 5000 * cgs::angstrom;

/// The linear estimate of a ratio may be negative far from the solution. This has the same slope at zero.
inline double ln_of_one_plus(double change) { return change > -0.5 ? std::log1p(change) : -std::log(-4 * change); }

}  // namespace affray::equilibrium

#pragma once

#include <span>
#include <vector>

#include "energy/expansion.hpp"

namespace affray {

/// Where core_output() needs J. None without a core.
std::vector<Vec3> core_probes(const Gas& gas);

/// The power that leaves the core, less what returns to it. `mean_intensity` is J_λ as [core probe][wavelength].
///
/// J fixes a blackbody's net flux to about a tenth, and bounds a diffusion core's. What is left open is set so that
/// the core gives the `photons` that the rest of the account lacks.
double core_output(const Medium& medium, const DepthScale& depth, std::span<const double> wavelengths,
                   std::span<const double> mean_intensity, double photons);

}  // namespace affray

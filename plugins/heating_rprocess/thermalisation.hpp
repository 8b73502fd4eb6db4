#pragma once

namespace affray::rprocess {

/// The part of the r-process power, neutrinos included, that heats ejecta of this mass and root-mean-square velocity.
///
/// It is the fit of Barnes et al. (2016, ApJ 829, 110) for tangled magnetic fields, with t in days:
/// f = 0.36 [exp(−at) + ln(1 + 2btᵈ) / (2btᵈ)].
double thermalised_fraction(double mass, double velocity, double time);

}  // namespace affray::rprocess

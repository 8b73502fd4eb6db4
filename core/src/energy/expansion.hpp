#pragma once

#include <span>

#include "energy/radiation_tally.hpp"

namespace affray {

/// An amount of light a second: in erg/s, and that times its wavelength, which counts its photons.
struct LightFlow {
  double energy = 0;
  double photons = 0;
};

/// What becomes of the light of a band between the core and the observers.
struct LightBalance {
  /// The gas's emission less its absorption.
  LightFlow emitted;
  /// Work on the flow, and light that the flow shifts out of the band, less what it shifts in.
  LightFlow lost;
  LightFlow emerged;
  /// The energy shifted through the band's two ends, whichever way.
  double through_ends = 0;
};

/// `luminosity` is the mean L_λ at `wavelengths`, which span the tally's band.
///
/// With comoving moments J, H, K and net emission q, stationary transfer in a homologous flow obeys, at any speed,
///
///     (1/r²) d/dr [r² γ² (H + βJ)] = γq − (γ²/ct) [J − γ²β² (J − K)].
///
/// Solvers deliver only J and q. K enters at order β² in the gas, and at order β where the surface's flux is taken to
/// the observer's frame. It is that of a uniform cone of light with the same H/J.
LightBalance follow_light(const RadiationTally& tally, std::span<const double> wavelengths,
                          std::span<const double> luminosity);

}  // namespace affray

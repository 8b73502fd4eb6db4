#pragma once

#include "affray/solver.hpp"

namespace affray::affine {

/// A range of ln(λ / cm).
struct LnRange {
  double blue = 0;
  double red = 0;
};

/// The comoving wavelengths whose light goes straight into the requested results.
LnRange wavelengths_seen(const Gas& gas, const Request& request);

/// How far in ln λ scattered light near `wavelength` may have redshifted since it was emitted; 0 if nothing scatters.
/// It undoes Medium::tabulate().
double scattering_memory(Medium& medium, double wavelength);

/// Moves ln λ blueward by `distance`, but not beyond where even the hottest gas has stopped shining.
double pad_blueward(const Medium& medium, double ln_wavelength, double distance);

/// Bins centred on whole multiples of `step`, so that they do not depend on the request; a multiple of `block` of them.
WavelengthBins bins_covering(LnRange range, double step, std::size_t block);

}  // namespace affray::affine

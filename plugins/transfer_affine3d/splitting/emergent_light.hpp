#pragma once

#include "affray/solver.hpp"
#include "splitting/ray_kernels.hpp"
#include "splitting/spectral_gas.hpp"

namespace affray::affine {

/// The spectra and the probes' J from a finished source function, along rays of their own.
Solution emergent_light(Medium& medium, const SpectralGas& spectral, const Table& emissivity, const RayRule& ray_rule,
                        const WavelengthRule& wavelength_rule, const Request& request);

}  // namespace affray::affine

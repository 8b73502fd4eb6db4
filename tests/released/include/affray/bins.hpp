#pragma once

#include <cmath>
#include <cstddef>

namespace affray {

/// Consecutive comoving wavelength bins of equal width in ln λ, blue to red.
struct WavelengthBins {
  double ln_first = 0;  ///< ln(λ / cm) at the centre of bin 0
  double step = 0;      ///< Δ ln λ
  std::size_t count = 0;

  double centre(std::size_t bin) const { return std::exp(ln_first + step * static_cast<double>(bin)); }
  /// The fractional bin number of a wavelength: whole at the centres.
  double locate(double wavelength) const { return (std::log(wavelength) - ln_first) / step; }
  WavelengthBins slice(std::size_t first, std::size_t length) const {
    return {ln_first + step * static_cast<double>(first), step, length};
  }
  bool operator==(const WavelengthBins&) const = default;
};

}  // namespace affray

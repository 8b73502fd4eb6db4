#pragma once

#include <span>
#include <vector>

#include "affray/solver.hpp"

namespace affray {

/// The wavelengths at which the gas and the core emit, but for about 0.3% of their light.
Band emitting_band(const Gas& gas, const InnerBoundary& core);

/// Wavelengths over which all the light can be summed. They follow the temperatures and the emergent light from pass to
/// pass, but stay put under small changes, which would otherwise be noise to an iteration.
class BolometricGrid {
 public:
  /// Ascending.
  std::vector<double> wavelengths(const Medium& medium);
  /// Makes room at an end where light emerged, as it does after a long redshift. Returns whether it did.
  bool widen_for(std::span<const double> wavelengths, std::span<const double> luminosity);

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& blue_& red_& blue_margin_& red_margin_;
  }

 private:
  /// In ln λ.
  double blue_ = 0;
  double red_ = 0;
  double blue_margin_ = 0;
  double red_margin_ = 0;
};

/// Wavelengths with the same ends that resolve the emergent light: these, if they do.
std::vector<double> resolving(const std::vector<double>& wavelengths, const Medium& medium);

/// ∫ values dλ, by trapezoids in ln λ.
AFFRAY_API double integrate_spectrum(std::span<const double> wavelengths, std::span<const double> values);

/// The request with more wavelengths among its own.
Request with_wavelengths(Request request, std::span<const double> more);
/// The solution at some of the wavelengths that it was solved for.
Solution at_wavelengths(Solution solution, std::span<const double> solved, std::span<const double> wanted);

}  // namespace affray

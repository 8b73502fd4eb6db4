#pragma once

#include <cmath>

namespace affray::cmf1d {

/// The integrals with which a linear source is carried exactly through an optical depth τ:
/// φ₀ = e^−τ and φₙ₊₁ = (1/n! − φₙ)/τ.
struct Attenuation {
  double phi0 = 1;
  double phi1 = 1;
  double phi2 = 1.0 / 2;
  double phi3 = 1.0 / 6;
  double phi4 = 1.0 / 24;

  static Attenuation over(double tau) {
    Attenuation a;
    if (tau < 0.1) {
      // The upward recurrence cancels here; a series and the downward one do not.
      a.phi4 = 1.0 / 24 - tau * (1.0 / 120 - tau * (1.0 / 720 - tau * (1.0 / 5040 - tau * (1.0 / 40320))));
      a.phi3 = 1.0 / 6 - tau * a.phi4;
      a.phi2 = 1.0 / 2 - tau * a.phi3;
      a.phi1 = 1 - tau * a.phi2;
      a.phi0 = 1 - tau * a.phi1;
    } else {
      const double inverse = 1 / tau;
      a.phi0 = tau < 60 ? std::exp(-tau) : 0;
      a.phi1 = (1 - a.phi0) * inverse;
      a.phi2 = (1 - a.phi1) * inverse;
      a.phi3 = (1.0 / 2 - a.phi2) * inverse;
      a.phi4 = (1.0 / 6 - a.phi3) * inverse;
    }
    return a;
  }
};

}  // namespace affray::cmf1d

#pragma once

#include <cmath>

#include "rays.hpp"

namespace affray::cmf1d {

/// The integrals with which a linear source is carried exactly through an optical depth τ:
/// φ₀ = e^−τ and φₙ₊₁ = (1/n! − φₙ)/τ.
struct Attenuation {
  double phi0 = 1;
  double phi1 = 1;
  double phi2 = 1.0 / 2;
  double phi3 = 1.0 / 6;
  double phi4 = 1.0 / 24;

  static constexpr double thin = 0.1;
  static constexpr double opaque = 60;

  /// Below `thin` the upward recurrence cancels; a series and the downward one do not.
  static Attenuation by_series(double tau) {
    Attenuation a;
    a.phi4 = 1.0 / 24 - tau * (1.0 / 120 - tau * (1.0 / 720 - tau * (1.0 / 5040 - tau * (1.0 / 40320))));
    a.phi3 = 1.0 / 6 - tau * a.phi4;
    a.phi2 = 1.0 / 2 - tau * a.phi3;
    a.phi1 = 1 - tau * a.phi2;
    a.phi0 = 1 - tau * a.phi1;
    return a;
  }

  static Attenuation by_recurrence(double tau, double transmission) {
    const double inverse = 1 / tau;
    Attenuation a;
    a.phi0 = transmission;
    a.phi1 = (1 - a.phi0) * inverse;
    a.phi2 = (1 - a.phi1) * inverse;
    a.phi3 = (1.0 / 2 - a.phi2) * inverse;
    a.phi4 = (1.0 / 6 - a.phi3) * inverse;
    return a;
  }

  static Attenuation over(double tau) {
    return tau < thin ? by_series(tau) : by_recurrence(tau, tau < opaque ? std::exp(-tau) : 0);
  }
};

/// U = I − S after a piece, and its integrals against the tents that are 1 at the piece's start and at its end.
/// Unlike I, it keeps its precision in gas of any depth.
struct StepExcess {
  double leaving;
  double near_start;
  double near_end;
};

/// Solves dU/dx = −τU + drive, from x = 0 to 1.
inline StepExcess pass(const Attenuation& a, double entering, double drive) {
  const double near_start = a.phi2 * entering + a.phi3 * drive;
  return {a.phi0 * entering + a.phi1 * drive, near_start, a.phi1 * entering + a.phi2 * drive - near_start};
}

/// Solves dU/dx = −τU + drive + drive_slope · x.
inline StepExcess pass(const Attenuation& a, double entering, double drive, double drive_slope) {
  const StepExcess level = pass(a, entering, drive);
  return {level.leaving + a.phi2 * drive_slope, level.near_start + a.phi4 * drive_slope,
          level.near_end + (a.phi3 - a.phi4) * drive_slope};
}

/// A quantity's values on the two faces of a shell.
struct FacePair {
  double inner;
  double outer;
};

/// What a piece adds to the excess of its shell's faces.
inline FacePair deposit(const Piece& piece, double near_start, double near_end) {
  const double from = piece.measure_from * near_start;
  const double to = piece.measure_to * near_end;
  const double outer = from * piece.height_from + to * piece.height_to;
  return {from + to - outer, outer};
}

}  // namespace affray::cmf1d

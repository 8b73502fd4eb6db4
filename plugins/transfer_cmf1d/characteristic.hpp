#pragma once

#include <limits>
#include <vector>

#include "shells.hpp"

namespace affray::cmf1d {

/// A photon's curved path through radius r and comoving direction cosine μ:
///
///     dr/ds = γ(μ + β),   dμ/ds = γ(1 − μ²)[(1 + βμ)/r − γ²(μ + β)β′],   d ln λ/ds = γ[β(1 − μ²)/r + γ²μ(μ + β)β′].
///
/// The impact parameter p = r√(1 − μ²) / γ(1 + βμ) and the ratio λ / γ(1 + βμ) are constant along it, which solves the
/// equations in closed form. Places on it are named by z = ±√(r² − p²), negative while the photon moves inwards.
class Characteristic {
 public:
  Characteristic(double impact, double beta_per_radius) : impact_(impact), beta_per_radius_(beta_per_radius) {}

  double impact() const { return impact_; }
  double radius(double z) const;
  /// The positive z at a radius; 0 if the path stays outside it.
  double crossing(double radius) const;
  /// The comoving μ.
  double cosine(double z) const;
  /// ln γ(1 + βμ): the comoving ln λ, less the one that an observer at rest sees.
  double redshift(double z) const;
  /// The comoving ∫ds between two nearby places.
  double length(double from, double to) const;
  /// The z beyond which the redshift falls again; infinite in a static flow.
  double turning_point() const;
  /// The z at which the redshift has a value, before or after the turning point.
  double place_of(double redshift, bool after_turning) const;

 private:
  double impact_;
  double beta_per_radius_;
};

/// A stretch of a characteristic within one shell, so short that radius and redshift are nearly linear along it.
struct Span {
  std::size_t shell = 0;
  double z_from = 0;
  double z_to = 0;
  /// Heights in the shell, from 0 on its inner edge to 1 on its outer one.
  double height_from = 0;
  double height_to = 0;
};

/// Whether the light that arrives at `z_end` started on the core, rather than at the surface.
inline bool starts_on_core(const Characteristic& path, const Shells& shells, double z_end) {
  return path.impact() < shells.core() && z_end > 0;
}

/// The spans that light crosses, in order, on its way to `z_end`. None of them contains the turning point.
std::vector<Span> trace(const Characteristic& path, const Shells& shells, double z_end);

}  // namespace affray::cmf1d

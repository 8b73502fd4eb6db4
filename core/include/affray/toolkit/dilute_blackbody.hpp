// Part of the toolkit: the dilute blackbody W B(T_R) with the energy and mean frequency of a radiation field.
#pragma once

#include <cmath>
#include <span>

#include "affray/bins.hpp"
#include "affray/physics.hpp"

namespace affray::toolkit {

/// The share of the sky that a core fills.
inline double geometric_dilution(double core_radius, double radius) {
  const double sine_squared = radius > core_radius ? std::pow(core_radius / radius, 2) : 1;
  return sine_squared / (2 * (1 + std::sqrt(1 - sine_squared)));
}

/// Two moments of one node's J, summed as its bins arrive.
class RadiationMoments {
 public:
  /// `mean_intensity` holds an occupation number for each bin.
  void add(const WavelengthBins& bins, std::span<const float> mean_intensity) {
    const double redshift = std::exp(-bins.step);
    double photon = cgs::second_radiation_constant / bins.centre(0);
    for (std::size_t bin = 0; bin < bins.count; ++bin, photon *= redshift) {
      const double energy = bins.step * mean_intensity[bin] * (photon * photon) * (photon * photon);
      fourth_ += energy;
      fifth_ += energy * photon;
    }
  }

  /// The other two calls need some light.
  bool is_dark() const { return !(fourth_ > 0); }
  /// T_R. A blackbody's light has a mean hν/kT of 360 ζ(5)/π⁴.
  double temperature() const { return fifth_ / (3.832229 * fourth_); }
  /// W
  double dilution() const { return 15 * fourth_ / std::pow(pi * temperature(), 4); }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& fourth_& fifth_;
  }

 private:
  /// ∫ J (hν/k)ⁿ d ln λ
  double fourth_ = 0;
  double fifth_ = 0;
};

}  // namespace affray::toolkit

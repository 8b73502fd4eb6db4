#pragma once

#include "affray/vec3.hpp"

namespace affray::toy_ia {

/// Exponential ejecta in velocity space, stretched along the axes without a change of volume.
class Ejecta {
 public:
  /// The density ends after this many e-foldings.
  static constexpr double edge = 9;

  Ejecta(double mass, double kinetic_energy, const Vec3& axis_ratios);

  double mass() const { return mass_; }
  /// The e-folding velocity of the unstretched density.
  double scale_velocity() const { return scale_velocity_; }
  double fastest() const;
  bool is_spherical() const { return stretch_.x == stretch_.y && stretch_.y == stretch_.z; }

  /// The coordinate in which everything is stratified: e-foldings of the density from the centre.
  double e_foldings(const Vec3& velocity) const;
  /// Mass per volume of velocity space.
  double density(double e_foldings) const;
  /// The share of the mass that lies further in.
  static double mass_coordinate(double e_foldings);

 private:
  double mass_;
  Vec3 stretch_;
  double scale_velocity_;
  double central_density_;
};

}  // namespace affray::toy_ia

#pragma once

#include <vector>

#include "affray/error.hpp"
#include "ejecta.hpp"
#include "layers.hpp"

namespace affray::toy_ia {

/// A ball in velocity space in which 56Ni replaces most of the other gas. The density stays as it is.
class Clump {
 public:
  /// Finds the radius that holds `nickel_mass`. Throws an InputError at `place` if the gas there is too thin.
  Clump(const Ejecta& ejecta, const Vec3& centre, double nickel_mass, const Place& place);

  double nickel_mass() const { return nickel_mass_; }
  double radius() const { return radius_; }
  /// In radii of the clump.
  double distance(const Vec3& velocity) const { return norm(velocity - centre_) / radius_; }
  /// The share of the gas that the clump replaces.
  double share(const Vec3& velocity) const;
  /// The mass that it takes from the nickel layer.
  double displaced_nickel(const Stratification& layers) const;

 private:
  struct Parcel {
    double e_foldings;
    double mass;
  };

  /// Divides the clump into parcels, and returns their mass.
  double divide(const Ejecta& ejecta);

  Vec3 centre_;
  double nickel_mass_;
  double radius_;
  std::vector<Parcel> parcels_;
};

}  // namespace affray::toy_ia

#include "clump.hpp"

#include <algorithm>

#include "affray/grid.hpp"

namespace affray::toy_ia {

Clump::Clump(const Ejecta& ejecta, const Vec3& centre, double nickel_mass, const Place& place)
    : centre_(centre), nickel_mass_(nickel_mass), radius_(0.6 * Ejecta::edge * ejecta.scale_velocity()) {
  if (ejecta.e_foldings(centre) >= Ejecta::edge || divide(ejecta) < nickel_mass) {
    throw InputError(place, "there is too little gas around clump_velocity; make the clump lighter or slower");
  }
  double too_small = 0;
  double too_large = radius_;
  for (int step = 0; step < 24; ++step) {
    radius_ = (too_small + too_large) / 2;
    (divide(ejecta) < nickel_mass ? too_small : too_large) = radius_;
  }
}

double Clump::share(const Vec3& velocity) const {
  const double squared = dot(velocity - centre_, velocity - centre_) / (radius_ * radius_);
  const double taper = std::max(0.0, 1 - squared * squared);
  return 0.9 * taper * taper;
}

double Clump::displaced_nickel(const Stratification& layers) const {
  double mass = 0;
  for (const Parcel& parcel : parcels_) {
    mass += parcel.mass * layers.at(Ejecta::mass_coordinate(parcel.e_foldings))[nickel];
  }
  return mass;
}

double Clump::divide(const Ejecta& ejecta) {
  constexpr std::size_t steps = 32;
  const std::vector<double> offsets = Axis::centred(-radius_, radius_, steps).nodes;
  const double volume = std::pow(2 * radius_ / steps, 3);
  parcels_.clear();
  double mass = 0;
  for (std::size_t i = 0; i < steps * steps * steps; ++i) {
    const Vec3 velocity = centre_ + Vec3{offsets[i / steps / steps], offsets[i / steps % steps], offsets[i % steps]};
    if (const double replaced = share(velocity); replaced > 0) {
      const double e_foldings = ejecta.e_foldings(velocity);
      parcels_.push_back({e_foldings, replaced * ejecta.density(e_foldings) * volume});
      mass += parcels_.back().mass;
    }
  }
  return mass;
}

}  // namespace affray::toy_ia

#include "march/sight_follower.hpp"

#include <cmath>

namespace affray::affine {

SightFollower::SightFollower(const Layout& layout, double layer, std::size_t most_layers, Light light)
    : layout_(layout),
      layer_(static_cast<float>(layer)),
      light_(light),
      redshifts_(whole_vectors(most_layers)),
      plan_(redshifts_.size()),
      next_plan_(redshifts_.size()),
      dipoles_(light == Light::polarised ? redshifts_.size() : 0) {
  for (std::size_t i = 0; i < redshifts_.size(); ++i) {
    redshifts_[i] = static_cast<float>(std::exp(-layer * static_cast<double>(i)));
  }
}

void SightFollower::begin(const SightRay& first, std::size_t stokes) {
  stokes_ = stokes;
  plan_ray(layout_, first, layer_, redshifts_, next_plan_);
}

float* SightFollower::follow(const LayerTable& table, const SightRay& ray, const Frame& frame, const SightRay& next,
                             float* carried, StokesPhotons& photons, std::size_t first_photon) {
  std::swap(plan_, next_plan_);
  plan_ray(layout_, next, layer_, redshifts_, next_plan_);
  if (light_ == Light::polarised) {
    plan_dipoles(layout_, ray, frame, plan_, dipoles_);
    follow_polarised_ray(layout_, table, plan_, dipoles_, next_plan_, carried, photons, stokes_, first_photon);
  } else {
    follow_ray(layout_, table, plan_, next_plan_, carried, photons[0], first_photon);
  }
  return carried + stokes_ * ray.handovers();
}

}  // namespace affray::affine

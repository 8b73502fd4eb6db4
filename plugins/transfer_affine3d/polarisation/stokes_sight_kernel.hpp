#pragma once

#include "march/sight_kernel.hpp"

namespace affray::affine {

/// I, I + Q and I + U.
using StokesPhotons = std::array<SightPhotons, 3>;

/// For each layer of a ray, the weights of the components of M in what its I, I + Q and I + U gain.
struct DipolePlan {
  struct alignas(64) Stretch {
    std::array<std::array<RayPlan::Stretch::Values, tensor_size>, 3> weights;
  };

  explicit DipolePlan(std::size_t most_layers) : stretches(most_layers / widest_vector) {}

  std::vector<Stretch> stretches;
};

/// After plan_ray(). The frame's direction is that of the light in the observer's frame.
void plan_dipoles(const Layout& layout, const SightRay& ray, const Frame& frame, const RayPlan& plan,
                  DipolePlan& dipoles);

/// As follow_ray(), for the first `count` of the photons, which is 1 or 3. `carried` has so many for each handover.
void follow_polarised_ray(const Layout& layout, const LayerTable& table, const RayPlan& plan, const DipolePlan& dipoles,
                          const RayPlan& next, float* carried, StokesPhotons& photons, std::size_t count,
                          std::size_t first_photon);

}  // namespace affray::affine

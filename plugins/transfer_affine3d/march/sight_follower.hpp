#pragma once

#include "polarisation/stokes_sight_kernel.hpp"

namespace affray::affine {

/// Carries a block along one sight line after another. Each thread needs its own.
class SightFollower {
 public:
  /// `layer` is a layer's width, and no ray has more than `most_layers`.
  SightFollower(const Layout& layout, double layer, std::size_t most_layers, Light light);

  /// Before the first ray of a bundle. Its photons have `stokes` rows.
  void begin(const SightRay& first, std::size_t stokes);
  /// See follow_ray(). `next` is the ray of the next call, or any after the last. Returns where its `carried` starts.
  float* follow(const LayerTable& table, const SightRay& ray, const Frame& frame, const SightRay& next, float* carried,
                StokesPhotons& photons, std::size_t first_photon = 0);

 private:
  const Layout& layout_;
  float layer_;
  Light light_;
  std::size_t stokes_ = 1;
  FloatArray redshifts_;
  RayPlan plan_;
  RayPlan next_plan_;
  DipolePlan dipoles_;
};

}  // namespace affray::affine

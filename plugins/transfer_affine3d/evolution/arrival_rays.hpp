#pragma once

#include <span>
#include <vector>

#include "common/image_plane.hpp"
#include "march/sight_follower.hpp"

namespace affray::affine {

/// The sight lines of a light curve, which all diagonals share.
///
/// A photon that flies towards n and arrives at the time T, a distance cTξ from the image's centre, has the velocity
/// β = ξ(1 − z) + zn as it passes gas of the proper time T/f. So in velocity space the rays converge towards n, and f
/// is to the time what it is to the wavelength.
class ArrivalRays {
 public:
  /// One diagonal's light in one step: [observer's row, and last the mean][sample].
  struct Tally {
    std::span<float> light;
    /// The block's first layer, counted from the step's. Of a block that is not full, it lies before the first photon.
    std::ptrdiff_t first_layer = 0;
    std::size_t first_photon = 0;
  };

  ArrivalRays(const Gas& gas, const Layout& layout, double layer, std::span<const Vec3> observers, Light light);

  /// About how many layers all the rays will have.
  static double estimate_layers(const Gas& gas, const Layout& layout, double layer, std::size_t observers);

  /// How many photons a diagonal keeps on the rays between steps.
  std::size_t photons() const { return photons_; }
  /// The samples that a step of so many layers reaches, the first of them counted from the step's start.
  std::ptrdiff_t first_sample() const { return earliest_; }
  std::size_t samples(std::size_t layers) const { return static_cast<std::size_t>(latest_ - earliest_) + layers / 2; }
  std::size_t curves() const { return stokes_count(light_) * observers_ + 1; }
  Light light() const { return light_; }

  /// Carries one block along all rays.
  void follow(const LayerTable& table, std::span<float> photons, const Tally& tally) const;
  /// See Emergence::stored.
  double stored(std::span<const float> photons) const;

 private:
  struct Ray {
    SightRay path;
    float weight = 0;
    /// The sample of the block's first photon, relative to the block.
    std::int32_t shift = 0;
  };
  struct Bundle {
    std::vector<Ray> rays;
    std::size_t first_photon = 0;
    std::size_t stokes = 1;
    Frame frame;
  };

  void add_ray(const Vec3& xi, const Vec3& observer, double weight, Bundle& bundle) const;

  const Layout& layout_;
  double layer_;
  std::size_t observers_;
  Light light_;
  /// The observers', and then those for the mean.
  std::vector<Bundle> bundles_;
  std::size_t photons_ = 0;
  std::int32_t earliest_ = 0;
  std::int32_t latest_ = 0;
  std::int32_t longest_ = 1;
};

}  // namespace affray::affine

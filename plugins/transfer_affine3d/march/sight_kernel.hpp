#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "march/layer_table.hpp"

namespace affray::affine {

/// The photons of one block on a sight line: one in every second layer.
using SightPhotons = std::array<float, LayerTable::run>;

/// A straight ray, cut at the places where its photons pass from one layer of wavelength to the next. Places along it
/// are given by z = n·β. An evolving ray runs from ξ at z = 0 towards n, and ξ² stands in place of p².
struct SightRay {
  std::array<float, 3> closest{};    ///< at z = 0, as fractional indices of the layout
  std::array<float, 3> direction{};  ///< indices for a unit of z
  float p_squared = 0;
  float first_doppler = 0;  ///< f in the middle of the first layer
  float first_part = 1;     ///< the part of the first layer that lies outside the core
  std::int32_t layers = 0;
  /// 1 if the photons start in the odd layers of a block.
  std::int32_t first_parity = 0;

  /// `at_zero` and `along` are in units of v/c.
  void aim(const Layout& layout, const Vec3& at_zero, const Vec3& along) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      closest[axis] = static_cast<float>((at_zero[axis] - layout.origin[axis]) / layout.cell[axis]);
      direction[axis] = static_cast<float>(along[axis] / layout.cell[axis]);
    }
    p_squared = static_cast<float>(dot(at_zero, at_zero));
  }
  Vec3 along(const Layout& layout) const {
    return {direction[0] * layout.cell[0], direction[1] * layout.cell[1], direction[2] * layout.cell[2]};
  }
  /// How often the reddest photon passes on to the next block.
  std::size_t handovers() const { return (first_parity + layers - 1) / 2; }
};

/// How a ray samples the gas in each of its layers. Working this out for each block is cheaper than storing it.
struct RayPlan {
  /// For as many layers as the widest vector has lanes.
  struct alignas(64) Stretch {
    using Values = std::array<float, widest_vector>;

    /// The lowest corner of the cell that holds the layer's middle.
    std::array<std::int32_t, widest_vector> node;
    /// z
    Values place;
    /// 1/p − 1
    Values shortening;
    /// For each corner, its weight in the middle, and what that gains up to where the ray leaves the layer or the cell.
    std::array<Values, 8> weights;
    std::array<Values, 8> gains;
  };

  /// Makes room for any ray of so many layers, which are a whole number of vectors.
  explicit RayPlan(std::size_t most_layers) : stretches(most_layers / widest_vector) {}

  std::size_t layers = 0;
  std::size_t first_parity = 0;
  std::vector<Stretch> stretches;
};

/// `redshifts` holds e^(−i × layer) for each layer that the plan has room for.
void plan_ray(const Layout& layout, const SightRay& ray, float layer, std::span<const float> redshifts, RayPlan& plan);

/// Carries one block along a ray. `photons` enter the first layer and are replaced by what leaves the last. `carried`
/// holds, for each handover, the photon that the previous block left there, and receives this block's.
/// A block that is not full has its first photon at `first_photon`, and what lies before that is of no use.
/// Meanwhile the gas on the `next` ray is fetched, since most of it is not in the cache.
void follow_ray(const Layout& layout, const LayerTable& table, const RayPlan& plan, const RayPlan& next, float* carried,
                SightPhotons& photons, std::size_t first_photon = 0);

}  // namespace affray::affine

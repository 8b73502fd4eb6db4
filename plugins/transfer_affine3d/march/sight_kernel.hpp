#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "march/layer_table.hpp"

namespace affray::affine {

/// The photons of one block on a sight line: one in every second layer.
using SightPhotons = std::array<float, LayerTable::run>;

/// A straight ray, cut at the places where its photons pass from one layer of wavelength to the next.
struct SightRay {
  std::array<float, 3> closest{};    ///< to the centre, as fractional indices of the layout
  std::array<float, 3> direction{};  ///< indices for a unit of v/c
  float p_squared = 0;
  float first_doppler = 0;  ///< f in the middle of the first layer
  float first_part = 1;     ///< the part of the first layer that lies outside the core
  std::int32_t layers = 0;
  /// 1 if the photons start in the odd layers of a block.
  std::int32_t first_parity = 0;

  /// How often the reddest photon passes on to the next block.
  std::size_t handovers() const { return (first_parity + layers - 1) / 2; }
};

/// Where a ray's layers lie, and its stops, at which it samples the gas: in each plane of nodes across its steepest
/// axis, and halfway to the next. The planes alone would blur the gas more for an oblique ray than for one along an
/// axis. Working this out for each block is cheaper than storing it.
struct RayPlan {
  /// Makes room for any ray of so many layers, which are a whole number of vectors.
  RayPlan(const Layout& layout, std::size_t most_layers);

  std::size_t layers = 0;
  std::size_t first_parity = 0;
  /// The width of a layer, in stops.
  float layer_width = 0;
  /// For each layer: its 1/p − 1, the stop behind it, and how far it is towards the next.
  FloatArray shortening;
  std::vector<std::int32_t> behind;
  FloatArray fraction;

  /// An odd number: the first and the last are in planes.
  std::size_t stops = 0;
  /// For each stop: the first of the four nodes around it in a plane, their weights, and the gas there.
  std::vector<std::int32_t> corner;
  Table weights;
  Table gas;
  /// From the first node to each of the four.
  std::array<std::ptrdiff_t, 4> to_node{};
  std::ptrdiff_t to_plane = 0;
};

/// `redshifts` holds e^(−i × layer) for each layer that the plan has room for.
void plan_ray(const Layout& layout, const SightRay& ray, float layer, std::span<const float> redshifts, RayPlan& plan);

/// Carries one block along a ray. `photons` enter the first layer and are replaced by what leaves the last. `carried`
/// holds, for each handover, the photon that the previous block left there, and receives this block's.
/// Meanwhile the gas on the `next` ray is fetched, since most of it is not in the cache.
void follow_ray(const LayerTable& table, RayPlan& plan, const RayPlan& next, float* carried, SightPhotons& photons);

}  // namespace affray::affine

#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "march/gas_block.hpp"

namespace affray::affine {

/// A straight ray, cut into layers at the places where its photons pass from one bin to the next.
struct SightRay {
  std::array<float, 3> closest{};    ///< to the centre, as fractional indices of the layout
  std::array<float, 3> direction{};  ///< indices for a unit of v/c
  float p_squared = 0;
  float first_doppler = 0;  ///< f in the middle of the first layer
  float first_share = 1;    ///< the part of the first layer that lies outside the core
  std::int32_t layers = 0;
};

/// Where a ray's layers lie, and where it crosses the planes of nodes across its steepest axis. Working this out for
/// each block is cheaper than storing it.
struct Course {
  /// Makes room for any ray of so many layers, which are a whole number of vectors.
  Course(const Layout& layout, std::size_t most_layers);

  std::size_t layers = 0;
  /// For each layer: the terms of thin_series(), the crossing behind it, and how far it is towards the next.
  Table series;
  std::vector<std::int32_t> behind;
  FloatArray fraction;

  std::size_t crossings = 0;
  /// For each crossing: the first of the four nodes around it, and their weights.
  std::vector<std::int32_t> corner;
  Table weights;
  /// From the first node to each of the four.
  std::array<std::ptrdiff_t, 4> to_node{};
  /// For each crossing: the covers and glows there, and whether any is deep.
  Table gas;
  std::vector<std::int32_t> deep;
};

/// `redshifts` holds e^(−i Δ ln λ) for each layer that the course has room for.
void plot_course(const Layout& layout, const SightRay& ray, std::span<const float> redshifts, Course& course);

/// Carries one block of bins along a ray. `intensity` enters the first layer and is replaced by what leaves the last.
/// `carried` holds, for each layer, the photon that the previous block left there, and receives this block's.
/// Meanwhile the gas on the `next` course is fetched, since most of it is not in the cache.
void follow_course(const Table& by_node, Course& course, const Course& next, float* carried,
                   std::array<float, block_bins>& intensity);

}  // namespace affray::affine

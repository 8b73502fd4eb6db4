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

/// What the kernel needs beside the ray.
struct SightWorkspace {
  /// e^(−i Δ ln λ), for at least as many layers as any ray has, in whole vectors.
  std::span<const float> redshifts;
  FloatArray z;
  FloatArray path;
};

/// Carries one block of bins along the ray. `intensity` enters the first layer and is replaced by what leaves the last.
/// `carried` holds, for each layer, the photon that the previous block left there, and receives this block's.
void follow_ray(const Layout& layout, const Table& by_node, const SightRay& ray, SightWorkspace& workspace,
                float* carried, std::array<float, block_bins>& intensity);

}  // namespace affray::affine

#pragma once

#include <array>

#include "march/layout.hpp"

namespace affray::affine {

/// The photons of one direction at one moment. All of them stand at the same `offset` within their cells.
struct Flight {
  float* photons = nullptr;
  std::array<float, 3> offset{};
  std::array<float, 3> direction{};
};

/// The gas in one bin, on the nodes; see cross_layer(). The core's B and dB/dτ are needed only near the core.
struct LayerFields {
  const float* cover = nullptr;
  const float* glow = nullptr;
  const float* core_thermal = nullptr;
  const float* core_gradient = nullptr;
  float step = 0;
};

/// Sums over directions of the intensity that arrives at the nodes, weighted as a thin and as an opaque bin would.
struct Arrivals {
  FloatArray thin;
  FloatArray opaque;
};

/// Takes the photons of one plane through a bin.
void exchange_plane(const Layout& layout, const LayerFields& fields, const Flight& flight, int plane);
/// Interpolates the photons to the nodes of one plane, and adds them to `sums`.
void gather_plane(const Layout& layout, const Flight& flight, float weight, int plane, Arrivals& sums);
/// Makes up for photons moving at 1/a, not at the lattice's common speed, over `distance` in ln λ.
/// `scratch` has room for two planes.
void correct_drift(const Layout& layout, const Flight& flight, float distance, FloatArray& scratch);

}  // namespace affray::affine

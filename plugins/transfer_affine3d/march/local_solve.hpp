#pragma once

#include "march/photon_lattice.hpp"

namespace affray::affine {

/// One bin on the nodes. To save memory the solve overwrites two of its inputs.
struct BinFields {
  float* depth_then_cover = nullptr;  ///< χ ct Δ ln λ; then see cross_layer()
  float* epsilon_then_glow = nullptr;
  const float* thermal = nullptr;
  float* mean_intensity = nullptr;  ///< written unless null
};

/// Finds the source function of a bin from the light that arrives from bluer ones. Within one bin a photon stays
/// close to its node, so S = εB + (1 − ε)J can be solved node by node, with no iteration.
class LocalSolve {
 public:
  explicit LocalSolve(const Layout& layout) : layout_(layout), arriving_(layout.size()), escaping_(layout.size()) {}

  void operator()(PhotonLattice& lattice, const BinFields& bin);

 private:
  const Layout& layout_;
  FloatArray arriving_;
  FloatArray escaping_;
};

}  // namespace affray::affine

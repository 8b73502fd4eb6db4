#pragma once

#include "march/gas_strip.hpp"
#include "march/photon_lattice.hpp"

namespace affray::affine {

/// Finds the tensor M with which the electrons of each node emit in a step, beyond their isotropic emission. The ranks
/// divide the nodes as in NodeSolve.
class DipoleSolve {
 public:
  DipoleSolve(const Layout& layout, const Binning& binning, GasStrip& gas, const Ranks& ranks);

  /// With what the lattice needs for its tensors.
  static double bytes(const Layout& layout);

  /// As StepFields::dipole, for the step that starts at `first_bin` of the strip.
  std::array<const float*, tensor_size> operator()(std::size_t first_bin, const PhotonLattice& lattice);

 private:
  const Layout& layout_;
  Binning binning_;
  GasStrip& gas_;
  const Ranks& ranks_;
  Table anisotropy_;
  /// Packed, with the components of a row together.
  FloatArray message_;
  std::vector<LatticeField> emission_;
};

}  // namespace affray::affine

#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "common/core_light.hpp"
#include "march/node_kernels.hpp"
#include "polarisation/dipole_solve.hpp"

namespace affray::affine {

/// Finds the source function of a step from the light that arrives from bluer ones. Within one step a photon stays
/// close to its node, so S = εB + (1 − ε)J can be solved node by node, with no iteration. The ranks each solve their
/// slab of the strip, and all get the whole step.
class NodeSolve {
 public:
  NodeSolve(const Medium& medium, const Layout& layout, const Binning& binning, GasStrip& gas, const Ranks& ranks);

  static double bytes(const Layout& layout, Light light);

  /// For the step that starts at `first_bin` of the strip. The fields are valid until the next call.
  StepFields operator()(std::size_t first_bin, const PhotonLattice& lattice, const CoreLight& core);

  /// R, indexed by the layout: all that one step leaves to the next.
  float* outgoing() { return outgoing_.data(); }
  std::string save() const;
  void restore(std::string state);

 private:
  void take_in_depths(std::size_t first_bin, const PhotonLattice& lattice);
  void find_sources(std::size_t first_bin, const PhotonLattice& lattice);
  void light_core(std::size_t first_bin, const CoreLight& core);
  StepBins bins_of(std::size_t first_bin, const Row& row) const;
  /// Where the ranks exchange two fields of a row.
  std::array<float*, 2> message_for(const Row& row);
  /// Exchanges the message, and copies a row of it into two fields before each call of body(plane, row).
  template <class Body>
  void spread_message(LatticeField& first, LatticeField& second, const Body& body);

  const Layout& layout_;
  Binning binning_;
  GasStrip& gas_;
  const Ranks& ranks_;
  bool smooth_;
  FloatArray message_;
  FloatArray arrived_;
  LatticeField absorptance_;
  LatticeField coupling_;
  LatticeField node_resistance_;
  LatticeField cell_resistance_;
  LatticeField emission_;
  LatticeField outgoing_;
  LatticeField core_thermal_;
  LatticeField core_gradient_;
  std::vector<std::pair<std::ptrdiff_t, Stencil>> core_nodes_;
  std::optional<DipoleSolve> solve_dipoles_;
};

}  // namespace affray::affine

#pragma once

#include <utility>
#include <vector>

#include "affray/solver.hpp"
#include "common/core_light.hpp"
#include "march/local_solve.hpp"

namespace affray::affine {

/// The bins that the march takes from the opacities, and hands to the sight lines, at a time.
inline constexpr std::size_t block_bins = 32;

/// The gas in one block of bins. Opacities and sight lines want a node's bins side by side, and the lattice wants a
/// bin's nodes side by side; this class holds the second order and converts.
class GasBlock {
 public:
  /// What the source function needs of a block.
  struct Radiation {
    Table mean_intensity;  ///< [bin][slot of the layout]
    Table absorption;      ///< [node of the grid][bin]

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& mean_intensity& absorption;
    }
  };

  /// The ranks each load a slab of the gas, and all get the whole.
  GasBlock(Medium& medium, const Layout& layout, bool keep_radiation, const Ranks& ranks);

  static double bytes(const Layout& layout, bool keep_radiation);

  /// `bins` must have been tabulated.
  void load(const WavelengthBins& bins);
  BinFields unsolved(std::size_t bin);
  /// Valid until the next call.
  LayerFields solved(std::size_t bin, const CoreLight& core);

  /// For each node of the layout, the covers and then the glows of all bins.
  const Table& by_node();
  const Radiation& radiation() const { return radiation_; }
  /// Hands it, or that of another block, to the source function.
  void deliver(const Radiation& radiation, const WavelengthBins& bins);

 private:
  /// Calls body(nodes, index, thread) for each row of gas, with its nodes in the grid and its start in the layout.
  template <class Body>
  void for_each_row(std::size_t first_plane, std::size_t end_plane, const Body& body) const;
  void share_slabs();

  Medium& medium_;
  const Layout& layout_;
  const Ranks& ranks_;
  /// The first plane of each rank, and then the end.
  std::vector<std::size_t> slabs_;
  WavelengthBins bins_;
  Table depth_then_cover_;
  Table epsilon_then_glow_;
  Table thermal_;
  Radiation radiation_;
  Table by_node_;
  std::vector<std::pair<std::ptrdiff_t, Stencil>> core_nodes_;
  FloatArray core_thermal_;
  FloatArray core_gradient_;
  std::vector<Table> scratch_;
};

}  // namespace affray::affine

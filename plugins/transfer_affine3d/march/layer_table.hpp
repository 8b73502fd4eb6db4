#pragma once

#include "march/gas_strip.hpp"

namespace affray::affine {

/// The solved gas in one block of layers, as the sight lines read it. A sight line keeps a photon in every second
/// layer, so each node of the layout has four runs of floats: c and E of the even layers, and then those of the odd.
class LayerTable {
 public:
  static constexpr std::size_t run = block_layers / 2;
  static constexpr std::size_t node_width = 4 * run;
  /// Polarised light has a second table, with the packed M in place of c and E.
  static constexpr std::size_t dipole_width = 2 * packed_tensor_size * run;

  LayerTable(const Layout& layout, const Binning& binning, Light light, const Ranks& ranks);

  static double bytes(const Layout& layout, Light light);

  /// Takes the layers of a solved strip, which is the block's `strip`-th.
  void add(GasStrip& gas, std::size_t strip);
  /// Takes in the other ranks' slabs, once the block is whole.
  void complete(const GasStrip& gas);
  const float* values() const { return table_[0]; }
  const float* dipoles() const { return dipoles_[0]; }

 private:
  void exchange(const GasStrip& gas, Table& table);

  const Layout& layout_;
  Binning binning_;
  const Ranks& ranks_;
  Table table_;
  Table dipoles_;
  /// The gas of one plane, on its way between ranks.
  FloatArray message_;
};

}  // namespace affray::affine

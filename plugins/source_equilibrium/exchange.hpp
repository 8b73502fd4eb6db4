#pragma once

#include <vector>

#include "affray/source.hpp"
#include "cells.hpp"

namespace affray::equilibrium {

/// What the gas of one node exchanges with the radiation, summed over wavelength. Powers are in erg/s/cm³.
///
/// A bin of Sobolev depth τ takes back all but (1 − e^−τ)/τ of its own emission at once. Only that part can cool the
/// gas, so it weights the absorption in the emission. Such bins slow the diffusion by their whole depth along a smooth
/// gradient, but only by that part from one cell to the next. χ takes the geometric mean, and so misjudges neither by
/// more than acceleration can mend.
struct Exchange {
  double gain = 0;                     ///< 4π ∫κ (J − B) dλ
  double emission = 0;                 ///< 4π ∫κ B dλ
  double emission_slope = 0;           ///< its derivative by ln T at a fixed opacity
  double shared_slope = 0;             ///< the same for what leaves a thin cell, but is taken back by its neighbours
  double radiation = 0;                ///< 4π ∫J dλ
  double radiation_by_extinction = 0;  ///< 4π ∫J/χ dλ
  double sampled_share = 1;            ///< as in RadiationBlock
  double bin_length = 0;  ///< over which the flow shifts light by a bin; every block sets it, so it is not saved

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& gain& emission& emission_slope& shared_slope& radiation& radiation_by_extinction& sampled_share;
  }
};

/// Sums the blocks of a pass.
class ExchangeSums {
 public:
  /// Forgets the last pass. `continuum` is each node's extinction without lines, in 1/cm.
  void restart(const Gas& gas, std::vector<float> continuum);
  /// Thread-safe for different nodes.
  void add(const Gas& gas, const Cells& cells, const RadiationBlock& block, std::span<const float> net,
           const SourceFunction& source);
  /// The sums of the pass that has ended. It starts the next at zero.
  std::vector<Exchange> take();

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& nodes_;
  }

 private:
  std::vector<float> continuum_;
  std::vector<Exchange> nodes_;
};

}  // namespace affray::equilibrium

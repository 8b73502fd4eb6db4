#pragma once

#include <cstddef>

#include "exchange.hpp"

namespace affray::equilibrium {

/// Rows of bins must be filled up to a multiple of this, with bins of no power.
inline constexpr std::size_t widest_vector = 16;

/// One node's bins.
struct Spectrum {
  std::size_t count;
  /// The power of a unit occupation number is `power` × `power_unit`.
  const float* power;
  double power_unit;
  const float* photon_temperature;
  const float* thermal;
  const float* intensity;
  const float* absorption;
  const float* net_absorption;
};

/// Lengths are in cm.
struct NodeGas {
  double temperature;
  double continuum;
  /// The path over which the flow shifts light by one bin; 0 in gas at rest, where no bin saturates.
  double bin_length;
  /// The same, or the cell's width if that is less.
  double cell_length;
  /// Bounds the free path.
  double longest_path;
};

void add_spectrum(const Spectrum& bins, const NodeGas& gas, Exchange& sums);

}  // namespace affray::equilibrium

#pragma once

#include <cstddef>

namespace affray::equilibrium {

/// One node's bins on one diagonal. Coefficients are in 1/cm.
struct DiagonalBins {
  std::size_t count;
  const float* absorption;
  const float* net_absorption;
  const float* intensity;
  float continuum;
  float bin_length;
};

/// Sums over those bins, where a is a bin's absorption depth, and τ the greater of that and its continuum's.
struct DiagonalSums {
  float gained;     ///< a (J − B)
  float intensity;  ///< J
  float emitting;   ///< a/(1 + a)
  float passing;    ///< 1/(1 + τ)
  float stopping;   ///< τ/(1 + τ)
};

DiagonalSums sum_diagonal(const DiagonalBins& bins);

}  // namespace affray::equilibrium

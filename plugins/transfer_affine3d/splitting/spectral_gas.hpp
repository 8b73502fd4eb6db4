#pragma once

#include <vector>

#include "affray/solver.hpp"
#include "common/core_light.hpp"

namespace affray::affine {

/// A line's profile is followed to this many Doppler widths from its centre.
inline constexpr double line_extent = 5;

/// Consecutive bins, a whole number of vectors long.
struct BinSpan {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// A redistributed line on the solver's bins. Its source function is an occupation number at the line's centre.
struct BinnedLine {
  double epsilon = 1;
  BinSpan span;
  /// Over the span: χ for unit strength; η for unit strength and source; and the weights of J̄, adding to one.
  std::vector<float> absorbing;
  std::vector<float> emitting;
  std::vector<float> receiving;
  Table strength;
  std::vector<float> thermal;
};

/// The opacities and the thermal emission for every node and bin. Lengths are in units of `unit`.
class SpectralGas {
 public:
  SpectralGas(Medium& medium, const WavelengthBins& on, double length_unit,
              const std::vector<const RedistributedLine*>& among);

  bool continuum_scatters() const { return scattering.rows() > 0; }
  /// Continuum and lines together.
  Table extinction(BinSpan span) const;

  WavelengthBins bins;
  double unit;
  Table absorption;
  /// Empty if it is zero everywhere.
  Table scattering;
  /// B, sharpened so that interpolating it between nodes adds no bias.
  Table thermal;
  std::vector<BinnedLine> lines;
  CoreLight core;
};

/// The bins by which light that is trapped at a node redshifts between two scatterings; 0 if the cell is transparent.
float trapped_redshift(const Gas& gas, const SpectralGas& spectral, std::size_t node, float extinction);

}  // namespace affray::affine

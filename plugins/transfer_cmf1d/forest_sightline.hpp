#pragma once

#include <span>
#include <vector>

#include "lanes.hpp"
#include "table.hpp"

namespace affray::cmf1d {

/// A span, or part of one, as seen looking back along the light.
struct Leg {
  std::size_t shell;
  double length;
  double near_height;
  double far_height;
  double near_at;  ///< comoving ln λ; along a whole sightline, less that at its end
  double far_at;
};

/// The part of a leg that may lie in one bin. How much of it does depends on a wavelength's phase in its own bin.
struct BinCrossing {
  std::ptrdiff_t offset;  ///< in ContinuumTables, from the wavelength's own bin in the first shell
  /// The bin begins and ends at these shares of the leg, plus `per_phase` times the phase.
  float start;
  float end;
  float per_phase;
  float length;
  float near_height;
  float rise;
};

/// The finished gas without its two-level lines, with a row for each shell. A vector may be loaded from any step.
struct ContinuumTables {
  Table<float> extinction;
  Table<float> inner_source;
  Table<float> outer_source;
};

/// One wavelength in each of some consecutive bins.
struct WavelengthLanes {
  std::size_t first_bin = 0;
  Lanes phase{};  ///< from 0 at a bin's blue edge to 1 at its red one
};

struct SightlineLanes {
  Lanes intensity;
  Lanes transmission;
};

/// For legs that shift light only to the red.
std::vector<BinCrossing> cross_bins(const ContinuumTables& gas, std::span<const Leg> legs, double bin_width);
/// Looks back through a line forest. Each lane keeps its exact wavelength.
SightlineLanes look_through_forest(const ContinuumTables& gas, std::span<const BinCrossing> crossings,
                                   const WavelengthLanes& wavelengths);

}  // namespace affray::cmf1d

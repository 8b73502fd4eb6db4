#pragma once

#include <span>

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

/// Looks back through a line forest along legs that shift light only to the red. It keeps each exact wavelength.
SightlineLanes look_through_forest(const ContinuumTables& gas, std::span<const Leg> legs, double bin_width,
                                   const WavelengthLanes& wavelengths);

}  // namespace affray::cmf1d

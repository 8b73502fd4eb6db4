#pragma once

#include <vector>

#include "affray/solver.hpp"
#include "common/options.hpp"

namespace affray::affine {

/// Some of the requested wavelengths, with the bins and the lines that they depend on.
struct Segment {
  std::vector<std::size_t> wavelengths;
  WavelengthBins bins;
  std::vector<const RedistributedLine*> lines;
  bool continuum_scatters = false;
  /// Coarse bins on which a scattering continuum is first solved without the lines; none if that would not pay.
  WavelengthBins background;
  /// How many of `bins`, at the blue end, no line disturbs.
  std::size_t background_only = 0;
};

/// Only wavelengths that a redistributed line can reach need fine bins, so they are solved apart from the others, and
/// a narrow line in a wide spectrum stays cheap.
std::vector<Segment> plan_segments(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

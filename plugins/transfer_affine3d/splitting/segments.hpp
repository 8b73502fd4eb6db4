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
};

/// Only wavelengths that a redistributed line can reach need fine bins, so they are solved apart from the others, and
/// a narrow line in a wide spectrum stays cheap.
std::vector<Segment> plan_segments(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

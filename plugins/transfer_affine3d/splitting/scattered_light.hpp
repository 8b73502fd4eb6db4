#pragma once

#include "splitting/discretisation.hpp"
#include "splitting/iteration.hpp"
#include "splitting/segments.hpp"

namespace affray::affine {

/// The solution of one segment's scattering problem.
class ScatteredLight {
 public:
  /// Delivers the radiation field too, if the request asks for it.
  ScatteredLight(Medium& medium, const Segment& segment, const Request& request, const Options& options,
                 Iteration& iteration);

  Discretisation rules;
  SpectralGas spectral;
  Table emissivity;
};

}  // namespace affray::affine

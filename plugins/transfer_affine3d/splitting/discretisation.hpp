#pragma once

#include <memory>

#include "affray/solver.hpp"
#include "common/options.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {

/// How rays and wavelengths are sampled for bins of one width.
struct Discretisation {
  Discretisation(const Medium& medium, double bin_width, const Request& request, const Options& options);

  std::unique_ptr<RaySet> rays(const Gas& gas) const;

  std::size_t directions;
  WavelengthRule wavelengths;
  RayRule scattering;
  /// The results' own rays are few, and can afford shorter steps.
  RayRule emergent;
};

}  // namespace affray::affine

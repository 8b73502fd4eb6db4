#include "splitting/discretisation.hpp"

#include <algorithm>
#include <cmath>

#include "common/kinematics.hpp"
#include "common/quadrature.hpp"

namespace affray::affine {

Discretisation::Discretisation(const Medium& medium, double bin_width, const Request& request, const Options& options)
    : directions(direction_count(medium.gas(), request, options)) {
  using Kind = WavelengthRule::Kind;
  const bool resolved = 2 * bin_width <= medium.resolution();
  wavelengths = {options.scheme == WavelengthScheme::upwind ? Kind::upwind : (resolved ? Kind::cubic : Kind::linear),
                 bin_width};
  // A step may not jump over a line, nor over so much of a Wien tail that S is no longer linear along it.
  constexpr double longest_smooth_shift = 0.009;
  const double longest_shift = std::min(longest_smooth_shift / bin_width, wavelengths.kind == Kind::cubic ? 2.0 : 1.0);
  scattering = {gas_reach(medium.gas()), medium.gas().beta_per_radius(), bin_width, longest_shift, 1};
  // Between the planes of a Cartesian grid alone, an oblique ray would blur the gas too much for its diffusion.
  scattering.refinement = medium.gas().grid.coordinates == Coordinates::cartesian ? 2 : 1;
  emergent = scattering;
  emergent.longest_shift /= 2;
  emergent.refinement = 2;
}

std::unique_ptr<RaySet> Discretisation::rays(const Gas& gas) const {
  return gas.grid.coordinates == Coordinates::spherical ? plane_rays(gas, scattering, directions)
                                                        : parallel_rays(gas, scattering, directions);
}

}  // namespace affray::affine

#pragma once

#include <optional>

#include "affray/solver.hpp"
#include "line_iteration.hpp"
#include "quadrature.hpp"
#include "wavelength_grid.hpp"

namespace affray::cmf1d {

struct Options {
  std::optional<std::size_t> directions{};
  double wavelength_step = default_wavelength_step;
  IterationLimits limits{1e-4, 100};
  /// The solver's section of the manifest.
  Place place{};
};

/// How finely a problem will be solved.
struct Plan {
  Shells shells;
  WavelengthGrid grid;
  RayCounts march_rays;
  RayCounts output_rays;

  /// Throws an InputError for a problem that cannot be solved.
  Plan(const Medium& medium, const Request& request, const Options& options);

  bool blueshifts() const { return shells.beta_per_radius * shells.surface() > blueshift_onset; }
  /// In a pass that wants no observer or probe, the light that a forest's march lets out is good enough, and free.
  bool spectrum_from_march(const Request& request) const {
    return (request.radiation_field || request.draft) && request.observers.empty() && request.probes.empty() &&
           grid.binned() && !blueshifts();
  }
};

/// The probes' radii, ascending and without repeats.
std::vector<double> probe_radii(const Shells& shells, const Request& request);
/// A probe's radius. One that misses a boundary only by rounding is on it.
double probe_radius(const Shells& shells, const Vec3& position);

}  // namespace affray::cmf1d

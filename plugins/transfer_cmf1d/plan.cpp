#include "plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/error.hpp"

namespace affray::cmf1d {
namespace {

const Request& checked(const Shells& shells, const Request& request, const Place& place) {
  if (shells.beta_per_radius * shells.surface() >= 1) {
    throw InputError(place, "the outermost gas moves as fast as light or faster");
  }
  for (const Vec3& probe : request.probes) {
    if (const double beta = shells.beta_per_radius * norm(probe); beta >= 1) {
      throw InputError({.file = place.file, .key = "probes"},
                       fmt::format("at a radius of {:.4g} cm the flow would move at {:.3g} c, so there is no comoving "
                                   "frame; move that probe inwards",
                                   norm(probe), beta));
    }
  }
  return request;
}

}  // namespace

Plan::Plan(const Medium& medium, const Request& request, const Options& options)
    : shells(Shells::of(medium.gas()).resolving(medium.lines())),
      grid(
          choose_wavelengths(medium, checked(shells, request, options.place), options.wavelength_step, options.place)) {
  if (options.directions) {
    march_rays.core = shells.core() > 0 ? std::max<std::size_t>(*options.directions / 5, 2) : 0;
    march_rays.envelope = *options.directions - march_rays.core;
  } else if (grid.binned()) {
    // A ray samples a forest once for each bin that it crosses, so a fast flow needs fewer rays.
    // The heat that each shell exchanges needs a ray of its own.
    const double fewest = request.draft ? 1.0 / 3 : 1;
    const double sparsity = std::clamp(80 * grid.base / (2 * shells.rapidity(shells.surface())), fewest, 2.0);
    march_rays = {static_cast<std::size_t>(16 * sparsity),
                  static_cast<std::size_t>(std::ceil(shells.count() * sparsity))};
  } else {
    march_rays = {20, shells.count()};
  }
  // A line puts a sharp edge into the light from each point of the core; close sightlines blend them.
  double narrowest = medium.resolution();
  for (const RedistributedLine& line : medium.lines()) {
    narrowest = std::min(narrowest, line.width);
  }
  const double for_lines = std::clamp(3 * shells.rapidity(shells.core()) / narrowest, 32.0, 400.0);
  output_rays = {std::max(march_rays.core, static_cast<std::size_t>(for_lines)),
                 std::max(march_rays.envelope, shells.count() * (medium.lines().empty() ? 1 : 2))};
}

double probe_radius(const Shells& shells, const Vec3& position) {
  const double radius = std::max(norm(position), shells.core());
  return std::abs(radius - shells.surface()) < 1e-14 * radius ? shells.surface() : radius;
}

std::vector<double> probe_radii(const Shells& shells, const Request& request) {
  std::vector<double> radii;
  for (const Vec3& probe : request.probes) {
    radii.push_back(probe_radius(shells, probe));
  }
  std::ranges::sort(radii);
  radii.erase(std::unique(radii.begin(), radii.end()), radii.end());
  return radii;
}

}  // namespace affray::cmf1d

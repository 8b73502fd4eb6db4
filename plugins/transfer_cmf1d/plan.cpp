#include "plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/error.hpp"
#include "characteristic.hpp"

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

/// The size of a set of sightlines.
struct Extent {
  double spans = 0;
  double shift = 0;  ///< in ln λ, summed over them

  Extent(const Shells& shells, const std::vector<Sightline>& sightlines) {
    for (const Sightline& line : sightlines) {
      const Characteristic path(line.impact, shells.beta_per_radius);
      spans += 2.0 * (shells.edges.end() - std::ranges::upper_bound(shells.edges, line.impact)) + 6;
      const double z = path.crossing(shells.surface());
      shift += path.redshift(z) - path.redshift(-z);
    }
  }
};

}  // namespace

Plan::Plan(const Medium& medium, const Request& request, const Options& options)
    : shells(request.radiation_field ? Shells::of(medium.gas()) : Shells::of(medium.gas()).resolving(medium.lines())),
      grid(
          choose_wavelengths(medium, checked(shells, request, options.place), options.wavelength_step, options.place)) {
  const bool forest = std::isfinite(medium.resolution());
  if (options.directions) {
    march_rays.core = shells.core() > 0 ? std::max<std::size_t>(*options.directions / 5, 2) : 0;
    march_rays.envelope = *options.directions - march_rays.core;
  } else {
    march_rays = forest ? RayCounts{12, (shells.count() + 2) / 3} : RayCounts{20, shells.count()};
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

// The times for each unit of work were measured on one core of an AMD EPYC.
Cost Plan::cost(const Medium& medium, const Request& request) const {
  const auto steps = static_cast<double>(grid.size());
  const auto count = static_cast<double>(shells.count());
  const Extent marched(shells, across_disc(shells, march_rays));
  const double pieces = marched.spans + marched.shift / (grid.binned() ? grid.base : 0.02);
  // A static operator couples all shells; a forest's only those that light crosses within one bin.
  const double factorising = pieces * (12e-9 + count * 0.4e-9) + std::pow(count, 3) * 0.1e-9;
  const double sweeping = pieces * 7e-9;
  const double band = std::min(count, count * grid.base / shells.rapidity(shells.surface()));
  const double each_bin = grid.binned() ? pieces * band * 0.1e-9 : factorising;

  Cost cost{steps * count * 44 + pieces * (grid.binned() ? 220 : 130) + count * count * 48,
            steps * (sweeping + count * 30e-9 + (std::isfinite(medium.resolution()) ? each_bin : 0))};
  for (const RedistributedLine& line : medium.lines()) {
    const double centre = std::log(line.wavelength);
    const double reach = line_reach(line, shells);
    const Range across = grid.covering(centre - reach, centre + reach);
    if (across.size() > 1) {
      const auto overlapping = static_cast<double>(std::ranges::count_if(medium.lines(), [&](const auto& other) {
        return std::abs(std::log(other.wavelength) - centre) < reach + line_reach(other, shells);
      }));
      constexpr double iterations = 10;
      cost.core_seconds += across.size() * (2 * factorising + iterations * 2 * sweeping / overlapping) +
                           std::pow(count, 3) * overlapping * (across.size() + overlapping) * 0.1e-9;
      cost.bytes += count * count * 8 * (3 * overlapping + 1.0 * across.size() / medium.lines().size());
    }
  }
  if (blueshifts()) {
    constexpr double rounds = 8;
    cost.core_seconds *= rounds;
    cost.bytes += steps * 8 * (2.5 * count + 2 * march_rays.core + march_rays.envelope);
  }
  const Extent seen(shells, across_disc(shells, output_rays));
  const double views =
      (request.radiation_field && grid.binned() && !blueshifts() ? 0.0 : 1.0) + probe_radii(shells, request).size();
  cost.core_seconds +=
      views * (seen.spans * 150e-9 + (seen.spans + seen.shift / grid.base) * request.wavelengths.size() * 8e-9);
  cost.bytes +=
      seen.spans * 2 * 48 + 8.0 * request.wavelengths.size() * (request.observers.size() + request.probes.size());
  return cost;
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

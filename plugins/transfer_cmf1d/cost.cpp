// The seconds for each unit of work were measured on one core of an AMD EPYC.
#include "cost.hpp"

#include <omp.h>

#include <algorithm>

#include "characteristic.hpp"
#include "images.hpp"

namespace affray::cmf1d {
namespace {

/// The size of a set of sightlines.
struct Extent {
  double spans = 0;
  double shift = 0;  ///< in ln λ, summed over them

  Extent(const Shells& shells, RayCounts counts) {
    for (const Sightline& line : across_disc(shells, counts)) {
      const Characteristic path(line.impact, shells.beta_per_radius);
      spans += 2.0 * (shells.edges.end() - std::ranges::upper_bound(shells.edges, line.impact)) + 6;
      const double z = path.crossing(shells.surface());
      shift += path.redshift(z) - path.redshift(-z);
    }
  }
};

/// What the continuum asks of the march. A forest is too costly to ask, and is taken to do both.
struct Continuum {
  bool scatters = true;
  bool varies = true;

  Continuum(Medium& medium, const WavelengthGrid& grid) {
    if (std::isfinite(medium.resolution())) {
      return;
    }
    const std::size_t cells = medium.gas().grid.size();
    std::vector<float> absorption(2 * cells);
    std::vector<float> scattering(2 * cells);
    medium.tabulate({grid.at[grid.size() / 2], grid.base, 2});
    medium.opacity({0, cells}, {absorption, scattering});
    scatters = std::ranges::max(scattering) > 0;
    varies = false;
    for (std::size_t i = 0; i < 2 * cells; i += 2) {
      varies = varies || absorption[i] != absorption[i + 1] || scattering[i] != scattering[i + 1];
    }
  }
};

Cost march_cost(const Plan& plan, Medium& medium, const Request& request) {
  const WavelengthGrid& grid = plan.grid;
  const auto steps = static_cast<double>(grid.size());
  const auto count = static_cast<double>(plan.shells.count());
  const Extent rays(plan.shells, plan.march_rays);
  const double pieces = rays.spans + rays.shift / (grid.binned() ? grid.base : 0.02);
  const Continuum continuum(medium, grid);
  const std::vector<RedistributedLine>& lines = medium.lines();
  if (!continuum.scatters && !request.radiation_field &&
      std::ranges::all_of(lines, [](const auto& line) { return line.epsilon == 1; })) {
    return {};
  }
  // Light couples all shells within a step, but in a forest only those that it crosses within one bin.
  const double factorising = pieces * (12e-9 + count * 0.4e-9) + std::pow(count, 3) * 0.1e-9;
  const double band = std::min(count, count * grid.base / plan.shells.rapidity(plan.shells.surface()));
  // A third of the work in a forest can be done ahead, on other threads.
  const double in_forest = (2e-9 + band * 0.15e-9) * (omp_get_max_threads() > 1 ? 2.0 / 3 : 1);
  const double sweeping = pieces * (grid.binned() ? in_forest : (continuum.scatters ? 18e-9 : 9e-9));
  Cost cost{pieces * (grid.binned() ? 120 : 90) + count * count * 48,
            steps * (sweeping + (!grid.binned() && continuum.varies && continuum.scatters ? factorising : 0))};
  for (const RedistributedLine& line : lines) {
    const double centre = std::log(line.wavelength);
    const double reach = line_reach(line, plan.shells);
    const auto across = static_cast<double>(grid.covering(centre - reach, centre + reach).size());
    const auto overlapping = static_cast<double>(std::ranges::count_if(lines, [&](const auto& other) {
      return std::abs(std::log(other.wavelength) - centre) < reach + line_reach(other, plan.shells);
    }));
    if (across > 1) {
      constexpr double iterations = 8;
      cost.core_seconds += across * (2 * factorising + iterations * 1.5 * sweeping / overlapping) +
                           std::pow(count, 3) * overlapping * (across + overlapping) * 0.1e-9;
      cost.bytes += count * count * 8 * (3 * overlapping + (continuum.scatters ? across / lines.size() : 0));
    }
  }
  if (plan.blueshifts()) {
    constexpr double rounds = 6;
    cost.core_seconds *= rounds;
    cost.bytes += steps * 8 * (2.5 * count + 2 * plan.march_rays.core + plan.march_rays.envelope);
  }
  return cost;
}

}  // namespace

Cost estimate_cost(const Plan& plan, Medium& medium, const Request& request) {
  Cost cost = march_cost(plan, medium, request);
  // The march's time is that on the clock, during which no thread is free for anything else.
  cost.core_seconds *= omp_get_max_threads();
  const auto tabulated = static_cast<double>(plan.grid.size() * plan.shells.count());
  const auto wavelengths = static_cast<double>(request.wavelengths.size());
  const Extent seen(plan.shells, plan.output_rays);
  const double views = probe_radii(plan.shells, request).size() + (plan.spectrum_from_march(request) ? 0.0 : 1.0);
  // In a forest the last integration takes a vector of wavelengths at once, one from each bin.
  const bool in_lanes = plan.grid.binned() && medium.lines().empty() && !plan.blueshifts();
  const auto seconds_per_piece = [&](double samples, double from, double to) {
    const double lanes = std::clamp(std::log(to / from) / plan.grid.base, samples, lane_count * samples);
    return in_lanes ? lanes * 1.2e-9 : samples * 7e-9;
  };
  const double pieces = seen.spans + seen.shift / plan.grid.base;
  cost.core_seconds +=
      tabulated * (request.radiation_field ? 60e-9 : 30e-9) * (plan.grid.binned() ? 3 : 1) +
      views * (seen.spans * 200e-9 +
               pieces * seconds_per_piece(wavelengths, request.wavelengths.front(), request.wavelengths.back()));
  for (const Band& band : request.image_bands) {
    const double rays = static_cast<double>(image_radii(request)) / (plan.output_rays.core + plan.output_rays.envelope);
    cost.core_seconds += rays * pieces * seconds_per_piece(band_samples(plan, medium, band).size(), band.min, band.max);
  }
  // The march has given back its memory before the delivery or the last integration takes its own.
  const double observing =
      tabulated * 12 + (views > 0 ? seen.spans * (request.probes.empty() ? 48 : 72) + (in_lanes ? 64 * pieces : 0) : 0);
  cost.bytes = std::max(cost.bytes, observing) + tabulated * 28 + seen.spans * 24 +
               8 * wavelengths * (request.observers.size() + request.probes.size());
  return cost;
}

}  // namespace affray::cmf1d

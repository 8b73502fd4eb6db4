#include "splitting/splitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "affray/log.hpp"
#include "common/kinematics.hpp"
#include "common/quadrature.hpp"
#include "common/stopwatch.hpp"
#include "common/vector_width.hpp"
#include "splitting/emergent_light.hpp"
#include "splitting/lambda_star.hpp"
#include "splitting/scattered_light.hpp"

namespace affray::affine {
namespace {

/// S is linear across a shell, and cannot follow the steep fall of scattered light at the surface of an opaque one.
void warn_of_opaque_surface(const Gas& gas, const SpectralGas& spectral) {
  const std::vector<double>& radii = gas.grid.axes[0].nodes;
  float scattering = 0;
  for (std::size_t node = gas.grid.node(radii.size() - 1, 0, 0); node < gas.grid.size(); ++node) {
    if (spectral.continuum_scatters()) {
      scattering = std::max(scattering, std::ranges::min(std::span(spectral.scattering[node], spectral.bins.count)));
    }
    for (const BinnedLine& line : spectral.lines) {
      scattering = std::max(
          scattering, static_cast<float>(1 - line.epsilon) * line.strength[node][0] * std::ranges::max(line.absorbing));
    }
  }
  const double depth = scattering * (radii.back() - radii[radii.size() - 2]) / spectral.unit;
  if (gas.grid.coordinates == Coordinates::spherical && depth > 2) {
    log_warning(
        fmt::format("the outermost shell has a scattering depth of {:.2g}, so the light at the surface may be off by "
                    "several percent; use 'spacing: log_tau', a smaller tau_min or more radial points",
                    depth));
  }
}

struct Timers {
  Stopwatch scattering;
  Stopwatch observers;
};

Solution solve_segment(Medium& medium, const Segment& segment, const Request& request, const Options& options,
                       Timers& timers, Iteration& iteration) {
  log_info(fmt::format("operator splitting on {} bins of {:.0f} km/s", segment.bins.count,
                       segment.bins.step * cgs::speed_of_light / cgs::kilometre));
  std::optional<ScatteredLight> light;
  timers.scattering.time([&] { light.emplace(medium, segment, request, options, iteration); });
  warn_of_opaque_surface(medium.gas(), light->spectral);
  Solution solution;
  timers.observers.time([&] {
    solution = emergent_light(medium, light->spectral, light->emissivity, light->rules.emergent,
                              light->rules.wavelengths, request);
  });
  return solution;
}

/// Copies rows over a segment's wavelengths into rows over all `total` of them.
void place_columns(const std::vector<double>& part, const Segment& segment, std::size_t total,
                   std::vector<double>& whole) {
  const std::size_t count = segment.wavelengths.size();
  whole.resize(part.size() / count * total);
  for (std::size_t i = 0; i < part.size(); ++i) {
    whole[i / count * total + segment.wavelengths[i % count]] = part[i];
  }
}

}  // namespace

Cost splitting_cost(Medium& medium, const Request& request, const Options& options) {
  // For 16 lanes; docs/performance.md compares the forecasts with runs.
  constexpr double seconds_per_waypoint = 35e-9;
  constexpr double seconds_per_update = 0.9e-9;
  constexpr double typical_sweeps = 12;
  const Gas& gas = medium.gas();
  const auto nodes = static_cast<double>(gas.grid.size());
  Cost cost;
  for (const Segment& segment : plan_segments(medium, request, options)) {
    const Discretisation rules(medium, segment.bins.step, request, options);
    const auto bins = static_cast<double>(segment.bins.count);
    const auto lines = static_cast<double>(segment.lines.size());
    const double iterated = bins - static_cast<double>(segment.background_only);
    const double iteration_tables = 15 + 2 * static_cast<double>(acceleration_depth(nodes * iterated, options) + 1);
    const double columns = !segment.continuum_scatters
                               ? (request.radiation_field ? 6 : 4) * bins
                               : iteration_tables * iterated + (segment.background.count > 0 ? 4 * bins : 0);
    const auto scattering_lines =
        static_cast<double>(std::ranges::count_if(segment.lines, [](const auto* line) { return line->epsilon < 1; }));
    const double operators = scattering_lines + (segment.continuum_scatters ? 1 : 0);
    const double bytes = sizeof(float) * nodes * (columns + 4 * lines + (neighbourhood + 70) * operators);
    cost.bytes = std::max(cost.bytes, bytes);
    const double unknowns = nodes * ((segment.continuum_scatters ? iterated : 0) + lines);
    cost.saved_bytes +=
        sizeof(float) * unknowns * (3 + 2 * static_cast<double>(acceleration_depth(unknowns, options) + 1));
    // A sphere's rays are traced to be counted, with a waypoint for each bin that they cross.
    const double traced =
        gas.grid.coordinates == Coordinates::spherical
            ? 2 * static_cast<double>(gas.grid.axes[0].size()) * largest_shift(gas) / segment.bins.step
            : 0;
    if (bytes > 1e13 || traced > 3e6) {
      cost.bytes = std::max(cost.bytes, bytes + sizeof(Waypoint) * traced);
      cost.core_seconds += static_cast<double>(rules.directions) * traced * seconds_per_update * bins;
      continue;
    }
    const std::unique_ptr<RaySet> rays = rules.rays(gas);
    cost.bytes = std::max(cost.bytes, bytes + rays->bytes(segment.bins.count));
    // Rays through a Cartesian grid are traced anew in each sweep, and have twice the nodes at each waypoint.
    const double slowdown = (gas.grid.coordinates == Coordinates::cartesian ? 4 : 1) * narrow_vector_slowdown();
    const auto sweep = [&](double width) {
      return slowdown * rays->waypoints() * (seconds_per_waypoint + seconds_per_update * width);
    };
    if (segment.continuum_scatters || scattering_lines > 0) {
      cost.core_seconds += sweep(bins) + typical_sweeps * sweep(segment.continuum_scatters ? iterated : 32 * lines);
      cost.core_seconds +=
          segment.background.count > 0 ? typical_sweeps * sweep(static_cast<double>(segment.background.count)) : 0;
    }
    if (request.radiation_field) {
      cost.core_seconds += 2 * sweep(bins);
    }
    const double images = static_cast<double>(request.observers.size() * (request.image_bands.empty() ? 1 : 2)) + 12 +
                          0.1 * static_cast<double>(request.probes.size());
    const double fraction =
        gas.grid.coordinates == Coordinates::spherical ? 0.015 : 1 / static_cast<double>(rules.directions);
    cost.core_seconds += images * fraction * sweep(bins);
  }
  cost.core_seconds /= static_cast<double>(request.ranks->count());
  return cost;
}

Solution solve_by_splitting(Medium& medium, const Request& request, const Options& options) {
  Solution whole;
  Timers timers;
  Iteration iteration(request, options);
  if (options.wavelength_clusters > 1 && !request.draft) {
    log_info(
        "operator splitting solves all wavelengths at once, so the ranks form no clusters and divide the directions");
  }
  double bins = 0;
  for (const Segment& segment : plan_segments(medium, request, options)) {
    Request part = request;
    part.wavelengths.clear();
    for (const std::size_t index : segment.wavelengths) {
      part.wavelengths.push_back(request.wavelengths[index]);
    }
    const Solution solved = solve_segment(medium, segment, part, options, timers, iteration);
    place_columns(solved.luminosity, segment, request.wavelengths.size(), whole.luminosity);
    place_columns(solved.mean_luminosity, segment, request.wavelengths.size(), whole.mean_luminosity);
    place_columns(solved.mean_intensity, segment, request.wavelengths.size(), whole.mean_intensity);
    whole.images = solved.images;

    bins += static_cast<double>(segment.bins.count);
  }
  whole.converged = iteration.converged();
  whole.error_history = iteration.errors();
  whole.statistics = {{"bins", "", bins},
                      {"scattering_time", "s", timers.scattering.seconds()},
                      {"observer_time", "s", timers.observers.seconds()}};
  return whole;
}

}  // namespace affray::affine

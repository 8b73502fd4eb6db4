#include "splitting/splitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "affray/log.hpp"
#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "common/quadrature.hpp"
#include "common/stopwatch.hpp"
#include "common/vector_width.hpp"
#include "splitting/discretisation.hpp"
#include "splitting/emergent_light.hpp"
#include "splitting/iteration.hpp"
#include "splitting/lambda_star.hpp"
#include "splitting/segments.hpp"

namespace affray::affine {
namespace {

void deliver_radiation(Medium& medium, const SpectralGas& spectral, const Table& emissivity, LambdaOperator& lambda) {
  const std::size_t width = spectral.bins.count;
  const Table extinction = spectral.extinction({0, width});
  Table mean(extinction.rows(), width);
  lambda.apply(extinction, emissivity, {&spectral.core, width, 0}, mean);
  parallel_pieces(mean.rows(), 32, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    std::vector<float> thermal(count * width);
    std::vector<float> absorption(count * width);
    medium.thermal_source({first, count}, spectral.bins, thermal);
    for (std::size_t i = 0; i < count * width; ++i) {
      const float source = emissivity[first][i] / (extinction[first][i] + 1e-15F);
      // The sharpening of B is undone, so that J − B is the gas's true gain of light.
      mean[first][i] = std::max(0.0F, mean[first][i] + source + (thermal[i] - spectral.thermal[first][i]));
      absorption[i] = spectral.absorption[first][i] / static_cast<float>(spectral.unit);
    }
    medium.deliver({{first, count}, spectral.bins, {mean[first], count * width}, absorption});
  });
}

struct Timers {
  Stopwatch scattering;
  Stopwatch observers;
};

Solution solve_segment(Medium& medium, const Segment& segment, const Request& request, const Options& options,
                       Timers& timers) {
  const Gas& gas = medium.gas();
  log_info(fmt::format("operator splitting on {} bins of {:.0f} km/s", segment.bins.count,
                       segment.bins.step * cgs::speed_of_light / cgs::kilometre));
  const Discretisation rules(medium, segment.bins.step, request, options);
  const SpectralGas spectral(medium, segment.bins, rules.scattering.unit, segment.lines);
  Convergence convergence;
  Table emissivity;
  timers.scattering.time([&] {
    ScatteringProblem problem(gas, spectral, static_cast<std::size_t>(2 * largest_shift(gas) / segment.bins.step) + 2);
    FloatArray unknowns = problem.thermal_guess();
    std::optional<LambdaOperator> lambda;
    if (problem.needs_iteration() || request.radiation_field) {
      lambda.emplace(medium, rules.rays(gas), rules.wavelengths);
    }
    if (problem.needs_iteration()) {
      convergence = iterate(gas, spectral, problem, *lambda, options, unknowns);
    }
    emissivity = Table(gas.grid.size(), segment.bins.count);
    problem.emissivity(unknowns, ScatteringProblem::Sources::included, {0, segment.bins.count}, emissivity);
    if (request.radiation_field) {
      deliver_radiation(medium, spectral, emissivity, *lambda);
    }
  });
  Solution solution;
  timers.observers.time(
      [&] { solution = emergent_light(medium, spectral, emissivity, rules.emergent, rules.wavelengths, request); });
  solution.converged = convergence.converged;
  solution.error_history = convergence.errors;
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
  // Measured with 16 lanes; see docs/performance.md.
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
    const double tables =
        segment.continuum_scatters ? 15 + 2 * static_cast<double>(acceleration_depth(nodes * bins, options) + 1) : 5;
    const double bytes = sizeof(float) * nodes * (tables * bins + (neighbourhood + 70) * (lines + 1));
    cost.bytes = std::max(cost.bytes, bytes);
    if (bytes > 1e13) {
      continue;  // even its rays might not fit
    }
    const std::unique_ptr<RaySet> rays = rules.rays(gas);
    cost.bytes = std::max(cost.bytes, bytes + rays->bytes(segment.bins.count));
    // Rays through a Cartesian grid are traced anew in each sweep, and have twice the nodes at each waypoint.
    const double slowdown = (gas.grid.coordinates == Coordinates::cartesian ? 4 : 1) * narrow_vector_slowdown();
    const auto sweep = [&](double width) {
      return slowdown * rays->waypoints() * (seconds_per_waypoint + seconds_per_update * width);
    };
    const bool lines_scatter =
        std::any_of(segment.lines.begin(), segment.lines.end(), [](const auto* line) { return line->epsilon < 1; });
    if (segment.continuum_scatters || lines_scatter) {
      cost.core_seconds += sweep(bins) + typical_sweeps * sweep(segment.continuum_scatters ? bins : 32 * lines);
    }
    if (request.radiation_field) {
      cost.core_seconds += sweep(bins);
    }
    const double images = static_cast<double>(request.observers.size() * (request.image_bands.empty() ? 1 : 2)) + 12 +
                          0.1 * static_cast<double>(request.probes.size());
    const double share =
        gas.grid.coordinates == Coordinates::spherical ? 0.015 : 2 / static_cast<double>(rules.directions);
    cost.core_seconds += images * share * sweep(bins);
  }
  return cost;
}

Solution solve_by_splitting(Medium& medium, const Request& request, const Options& options) {
  Solution whole;
  Timers timers;
  double bins = 0;
  for (const Segment& segment : plan_segments(medium, request, options)) {
    Request part = request;
    part.wavelengths.clear();
    for (const std::size_t index : segment.wavelengths) {
      part.wavelengths.push_back(request.wavelengths[index]);
    }
    const Solution solved = solve_segment(medium, segment, part, options, timers);
    place_columns(solved.luminosity, segment, request.wavelengths.size(), whole.luminosity);
    place_columns(solved.mean_luminosity, segment, request.wavelengths.size(), whole.mean_luminosity);
    place_columns(solved.mean_intensity, segment, request.wavelengths.size(), whole.mean_intensity);
    whole.images = solved.images;
    whole.converged = whole.converged && solved.converged;
    whole.error_history.insert(whole.error_history.end(), solved.error_history.begin(), solved.error_history.end());
    bins += static_cast<double>(segment.bins.count);
  }
  whole.statistics = {{"bins", "", bins},
                      {"scattering_time", "s", timers.scattering.seconds()},
                      {"observer_time", "s", timers.observers.seconds()}};
  return whole;
}

}  // namespace affray::affine

#include "march/march.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/log.hpp"
#include "common/coverage.hpp"
#include "common/kinematics.hpp"
#include "common/stopwatch.hpp"
#include "common/vector_width.hpp"
#include "march/sight_lines.hpp"

namespace affray::affine {
namespace {

/// Well short of 0.866, above which photons no longer redshift everywhere, and where they still move nearly rigidly.
constexpr double fastest_gas = 0.7;
/// A bin of continuum depth τ overstates diffusion by about τ²/12.
constexpr double deepest_step = 0.35;
constexpr double most_subdivisions = 8;
/// Beyond this a Planck function changes too much within a bin.
constexpr double widest_step = 0.005;

/// The continuum depth for a unit of ln λ, as a root mean square in which each node counts by its opacity.
double typical_depth(Medium& medium) {
  const Gas& gas = medium.gas();
  // One fixed wavelength, since the bins must not depend on the request.
  const std::vector<float> extinction = medium.continuum(5000 * cgs::angstrom);
  double weights = 0;
  double squares = 0;
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    const double depth = extinction[node] / gas.beta_per_radius();
    weights += gas.volume[node] * depth;
    squares += gas.volume[node] * depth * depth * depth;
  }
  return weights > 0 ? std::sqrt(squares / weights) : 0;
}

struct Plan {
  Plan(Medium& medium, const Request& request, const Options& options)
      : layout(medium.gas(), vector_lanes()), directions(direction_count(medium.gas(), request, options)) {
    const double cell = *std::min_element(layout.cell.begin(), layout.cell.end());
    const double depth = typical_depth(medium);
    double step = std::min(options.wavelength_step, cell);
    if (step == 0) {
      const double widest = std::min({medium.resolution(), widest_step, cell});
      step = widest / std::clamp(std::ceil(widest * depth / deepest_step), 1.0, most_subdivisions);
      step = request.draft ? std::min({2 * step, widest_step, cell}) : step;
    }
    step_depth = step * depth;

    LnRange range = wavelengths_seen(medium.gas(), request);
    range = {range.blue - cell - 2 * step, range.red + cell + 2 * step};
    const double seen_from = range.blue;
    const double memory = scattering_memory(medium, std::exp(range.blue));
    range.blue = pad_blueward(medium, range.blue, memory);
    bins = bins_covering(range, step, block_bins);
    first_seen = static_cast<std::size_t>((seen_from - bins.ln_first) / step) / block_bins * block_bins;
  }

  WavelengthBins seen() const { return bins.slice(first_seen, bins.count - first_seen); }
  double lattice_updates() const {
    return static_cast<double>(layout.photon_count) * static_cast<double>(directions) * static_cast<double>(bins.count);
  }

  Layout layout;
  std::size_t directions;
  double step_depth = 0;
  WavelengthBins bins;
  /// The bins before this one only build up the scattered light.
  std::size_t first_seen = 0;
};

}  // namespace

std::optional<std::string> march_obstacle(const Medium& medium) {
  const Gas& gas = medium.gas();
  if (!is_uniform_lattice(gas.grid)) {
    return "it needs a uniform Cartesian grid";
  }
  if (!medium.lines().empty()) {
    return "a line with complete redistribution couples the wavelengths both ways";
  }
  const double beta = gas_reach(gas) * gas.beta_per_radius();
  if (beta == 0 || beta > fastest_gas) {
    return fmt::format("the grid's gas must move, at up to {} c, and it reaches {:.3g} c", fastest_gas, beta);
  }
  return std::nullopt;
}

Cost march_cost(Medium& medium, const Request& request, const Options& options) {
  // Measured with 16 lanes; see docs/performance.md.
  constexpr double seconds_per_lattice_update = 2e-9;
  constexpr double seconds_per_sight_update = 0.6e-9;
  constexpr double seconds_per_node_and_bin = 15e-9;
  const Plan plan(medium, request, options);
  const double layers = SightLines::estimate_layers(plan.layout, request, plan.bins.step);
  const double curves = static_cast<double>(views_for(request).size() + request.probes.size());
  const auto seen = static_cast<double>(plan.seen().count);
  const double rays = layers * plan.bins.step / plan.layout.reach;
  const double vector_work =
      seconds_per_lattice_update * plan.lattice_updates() + seconds_per_sight_update * layers * seen;
  return {PhotonLattice::bytes(plan.layout, plan.directions) + GasBlock::bytes(plan.layout, request.radiation_field) +
              sizeof(float) * layers + 80 * rays + sizeof(double) * curves * seen,
          vector_work * narrow_vector_slowdown() + seconds_per_node_and_bin *
                                                       static_cast<double>(plan.layout.photon_count) *
                                                       static_cast<double>(plan.bins.count)};
}

Solution march(Medium& medium, const Request& request, const Options& options) {
  const Plan plan(medium, request, options);
  log_info(fmt::format("marching {} directions through {} bins of {:.0f} km/s", plan.directions, plan.bins.count,
                       plan.bins.step * cgs::speed_of_light / cgs::kilometre));
  if (!request.draft && plan.step_depth > 2 * deepest_step) {
    log_warning(
        fmt::format("a bin has a continuum depth of {:.2g}, so scattered light diffuses up to {:.3g} times too fast; "
                    "a smaller solver.wavelength_step mends that",
                    plan.step_depth, plan.step_depth / 2 / std::tanh(plan.step_depth / 2)));
  }
  PhotonLattice lattice(plan.layout, plan.directions, plan.bins.step);
  LocalSolve solve_locally(plan.layout);
  GasBlock block(medium, plan.layout, request.radiation_field);
  SightLines sight_lines(medium, plan.layout, request, plan.seen());

  Stopwatch gas_time;
  Stopwatch lattice_time;
  Stopwatch sight_time;
  Progress progress("transfer", static_cast<double>(plan.bins.count));
  for (std::size_t first = 0; first < plan.bins.count; first += block_bins) {
    const WavelengthBins bins = plan.bins.slice(first, block_bins);
    gas_time.time([&] {
      medium.tabulate(bins);
      block.load(bins);
    });
    const CoreLight core(medium, bins);
    for (std::size_t bin = 0; bin < block_bins; ++bin) {
      gas_time.time([&] { solve_locally(lattice, block.unsolved(bin)); });
      lattice_time.time([&] { lattice.advance(block.solved(bin, core)); });
    }
    if (request.radiation_field) {
      block.deliver();
    }
    if (first >= plan.first_seen) {
      sight_time.time([&] { sight_lines.follow(first - plan.first_seen, block.by_node(), core); });
    }
    progress.advance(block_bins);
  }

  Solution solution = sight_lines.solution(request);
  solution.statistics = {{"directions", "", static_cast<double>(plan.directions)},
                         {"bins", "", static_cast<double>(plan.bins.count)},
                         {"vector_lanes", "", static_cast<double>(vector_lanes())},
                         {"gas_time", "s", gas_time.seconds()},
                         {"scattering_updates", "", plan.lattice_updates()},
                         {"scattering_time", "s", lattice_time.seconds()},
                         {"observer_updates", "", static_cast<double>(sight_lines.layers() * plan.seen().count)},
                         {"observer_time", "s", sight_time.seconds()}};
  return solution;
}

}  // namespace affray::affine

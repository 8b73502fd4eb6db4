#include "march/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "affray/log.hpp"
#include "common/coverage.hpp"
#include "common/kinematics.hpp"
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

MarchPlan::MarchPlan(Medium& medium, const Request& request, const Options& options)
    : layout(medium.gas(), vector_lanes()),
      directions(direction_count(medium.gas(), request, options)),
      clusters(std::gcd(request.ranks->count(), options.wavelength_clusters)) {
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

void MarchPlan::announce(const Request& request, const Options& options) const {
  log_info(fmt::format("marching {} directions through {} bins of {:.0f} km/s", directions, bins.count,
                       bins.step * cgs::speed_of_light / cgs::kilometre));
  if (!request.draft && step_depth > 2 * deepest_step) {
    log_warning(
        fmt::format("a bin has a continuum depth of {:.2g}, so scattered light diffuses up to {:.3g} times too fast; "
                    "a smaller solver.wavelength_step mends that",
                    step_depth, step_depth / 2 / std::tanh(step_depth / 2)));
  }
  if (clusters != options.wavelength_clusters && !request.draft) {
    log_warning(fmt::format("solver.wavelength_clusters is {}, which does not divide the number of ranks, {}; using {}",
                            options.wavelength_clusters, request.ranks->count(), clusters));
  }
}

Cost march_cost(Medium& medium, const Request& request, const Options& options) {
  // For 16 lanes; docs/performance.md compares the forecasts with runs.
  constexpr double seconds_per_lattice_update = 2.6e-9;
  constexpr double seconds_per_sight_update = 0.3e-9;
  constexpr double seconds_per_cell_crossed = 1.3e-9;
  constexpr double seconds_per_node_and_bin = 30e-9;
  const MarchPlan plan(medium, request, options);
  const double layers = SightLines::estimate_layers(plan.layout, request, plan.bins.step);
  const double curves = static_cast<double>(views_for(request).size() + request.probes.size());
  const auto seen = static_cast<double>(plan.seen().count);
  const double rays = layers * plan.bins.step / plan.layout.reach;
  const double cells_per_layer = plan.bins.step / plan.layout.cell[0];
  const double vector_work = seconds_per_lattice_update * plan.lattice_updates() +
                             (seconds_per_sight_update + seconds_per_cell_crossed * cells_per_layer) * layers * seen;
  const double gas_work = seconds_per_node_and_bin * plan.lattice_updates() / static_cast<double>(plan.directions);
  const auto ranks = static_cast<double>(request.ranks->count());
  const double members = ranks / static_cast<double>(plan.clusters);
  const double state =
      (PhotonLattice::beam_bytes(plan.layout) * static_cast<double>(plan.directions) + sizeof(float) * layers) /
      members;
  // A cluster holds copies of the state that it is sending and receiving.
  return {(plan.clusters > 1 ? 3 : 1) * state + PhotonLattice::work_bytes(plan.layout) +
              GasBlock::bytes(plan.layout, request.radiation_field) + 80 * rays / members +
              sizeof(double) * curves * seen,
          (vector_work * narrow_vector_slowdown() + gas_work) / (members * std::min<double>(plan.clusters, 2)),
          state * members};
}

}  // namespace affray::affine

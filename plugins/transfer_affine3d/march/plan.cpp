#include "march/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "common/coverage.hpp"
#include "common/kinematics.hpp"
#include "common/vector_width.hpp"
#include "march/node_solve.hpp"
#include "march/sight_lines.hpp"

namespace affray::affine {
namespace {

/// Well short of 0.866, above which photons no longer redshift everywhere, and where they still move nearly rigidly.
constexpr double fastest_gas = 0.7;
/// Beyond this a Planck function changes too much within a bin, or within a step.
constexpr double widest_step = 0.005;

double widest_bin(const Medium& medium) {
  // A line that is narrower still acts as one of Sobolev's.
  constexpr double narrowest_for_lines = 150 * cgs::kilometre / cgs::speed_of_light;
  double widest = std::min(medium.resolution(), widest_step);
  for (const RedistributedLine& line : medium.lines()) {
    widest = std::min(widest, std::max(line.width / 2, narrowest_for_lines));
  }
  return widest;
}

Binning choose_binning(const Medium& medium, const Layout& layout, const Request& request, const Options& options) {
  const double cell = layout.narrowest_cell();
  const double bin = std::min(options.wavelength_step > 0 ? options.wavelength_step : widest_bin(medium), cell);
  return Binning::within(bin, std::min(Binning::longest_step * cell, widest_step),
                         (request.draft ? 2 : 1) * Binning::widest_layer * cell);
}

}  // namespace

std::optional<std::string> march_obstacle(const Medium& medium) {
  const Gas& gas = medium.gas();
  if (!is_uniform_lattice(gas.grid)) {
    return "it needs a uniform Cartesian grid";
  }
  if (std::ranges::any_of(medium.lines(), [](const RedistributedLine& line) { return line.epsilon < 1; })) {
    return "a line that scatters with complete redistribution couples the wavelengths both ways, so its epsilon must "
           "be 1";
  }
  const double beta = gas_reach(gas) * gas.beta_per_radius();
  if (beta == 0 || beta > fastest_gas) {
    return fmt::format("the grid's gas must move, at up to {} c, and it reaches {:.3g} c", fastest_gas, beta);
  }
  return std::nullopt;
}

MarchPlan::MarchPlan(Medium& medium, const Request& request, const Options& options)
    : light(options.light),
      layout(medium.gas(), std::max(options.row_lanes, vector_lanes())),
      image_plane(medium),
      directions(direction_count(medium.gas(), request, options)),
      clusters(std::gcd(request.ranks->count(), options.wavelength_clusters)),
      binning(choose_binning(medium, layout, request, options)) {
  // Interpolation reaches a cell beyond the gas, and two samples beyond a wavelength.
  const double spare = layout.narrowest_cell() + 4 * binning.layer();
  LnRange range = wavelengths_seen(medium.gas(), request);
  range = {range.blue - spare, range.red + spare};
  const double seen_from = range.blue;
  const double memory = scattering_memory(medium, std::exp(range.blue));
  // Steps and samples, like the bins, must not depend on the request.
  const double group = std::max(binning.step(), 2 * binning.layer());
  range.blue = group * std::floor(pad_blueward(medium, range.blue, memory) / group) + binning.bin / 2;
  bins = bins_covering(range, binning.bin, binning.block_bins());
  first_seen = static_cast<std::size_t>((seen_from - bins.ln_first) / binning.bin) / binning.block_bins();
}

WavelengthBins MarchPlan::seen_layers() const {
  const double blue_edge = bins.slice(first_seen * binning.block_bins(), 0).ln_first - binning.bin / 2;
  return {blue_edge + binning.layer() / 2, binning.layer(), (blocks() - first_seen) * block_layers};
}

double MarchPlan::lattice_updates() const {
  const std::size_t steps = bins.count / binning.bins_per_step;
  return static_cast<double>(layout.photon_count) * static_cast<double>(directions) * static_cast<double>(steps);
}

void MarchPlan::announce(const Request& request, const Options& options) const {
  const double to_km_s = cgs::speed_of_light / cgs::kilometre;
  log_info(fmt::format("marching {} directions through {} bins of {:.0f} km/s, in steps of {:.0f} km/s", directions,
                       bins.count, binning.bin * to_km_s, binning.step() * to_km_s));
  if (clusters != options.wavelength_clusters && !request.draft) {
    log_warning(Doubt::job,
                fmt::format("solver.wavelength_clusters is {}, which does not divide the number of ranks, {}; using {}",
                            options.wavelength_clusters, request.ranks->count(), clusters));
  }
}

Cost march_cost(Medium& medium, const Request& request, const Options& options) {
  const MarchPlan plan(medium, request, options);
  const Layout& layout = plan.layout;
  const double layers = SightLines::estimate_layers(layout, plan.image_plane, request, plan.binning.layer());
  const double curves = static_cast<double>(views_for(request).size() + request.probes.size());
  const auto seen = static_cast<double>(plan.seen_layers().count);
  const double rays = layers * plan.binning.layer() / layout.reach;
  const double vector_work =
      seconds_per_lattice_update * plan.lattice_updates() + seconds_per_sight_update * layers * seen / 2;
  const double gas_work =
      seconds_per_node_and_bin * static_cast<double>(layout.photon_count) * static_cast<double>(plan.bins.count);
  const double members = static_cast<double>(request.ranks->count()) / static_cast<double>(plan.clusters);
  const auto directions = static_cast<double>(plan.directions);
  const auto stokes = static_cast<double>(stokes_count(plan.light));
  const double carried = sizeof(float) * stokes * layers / 2;
  const double saved = sizeof(float) * static_cast<double>(layout.photon_count) * (stokes * directions + 1) + carried;
  const double divided = PhotonLattice::bytes_per_direction(layout, plan.light) * directions + carried + 80 * rays;
  // A cluster holds copies of the state that it is sending and receiving.
  return {
      (divided + (plan.clusters > 1 ? 2 * saved : 0)) / members + PhotonLattice::work_bytes(layout) +
          NodeSolve::bytes(layout, plan.light) +
          GasStrip::bytes(layout, plan.binning, GasStrip::delivery_for(request), plan.light, members) +
          LayerTable::bytes(layout, plan.light) + sizeof(double) * stokes * curves * seen,
      (vector_work * narrow_vector_slowdown() * photon_slowdown(plan.light) + gas_work * node_slowdown(plan.light)) /
          (members * std::min<double>(plan.clusters, 2)),
      saved};
}

}  // namespace affray::affine

#include "spherical_evolution.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "chord_light.hpp"
#include "curve_grid.hpp"

namespace affray::cmf1d {

void SphericalEvolution::refuse_unless_followed(const ModelInfo& model) const {
  const double beta = model.gas_radius / (cgs::speed_of_light * model.time);
  if (beta >= 1) {
    throw InputError(place_, "the outermost gas moves as fast as light or faster");
  }
  if (beta == 0 || model.core_radius > 0) {
    throw InputError(place_, "a light curve needs an expanding model without a core");
  }
}

Grid SphericalEvolution::regrid(const ModelInfo& model, const DepthScale& depth, Grid /*chosen*/) const {
  refuse_unless_followed(model);
  return curve_grid(model, depth, curve_points_);
}

StepSizes SphericalEvolution::divide(const Medium& medium, double wanted_step) const {
  refuse_unless_followed(medium.gas().model);
  const std::vector<double> rapidities = node_rapidities(medium.gas());
  double narrowest = rapidities.back();
  for (std::size_t node = 1; node < rapidities.size(); ++node) {
    narrowest = std::min(narrowest, rapidities[node] - rapidities[node - 1]);
  }
  const double finest_light = std::min({medium.resolution(), widest_bin_, wanted_step});
  // No photon may jump over a shell.
  const double bin = std::min(finest_light, narrowest);
  constexpr double most_bins = 1e5;
  if (wanted_step > most_bins * bin) {
    throw InputError(place_, fmt::format("a time step would need {:.0f} bins of {:.2g} km/s, since none may be wider "
                                         "than a shell or the opacities' resolution; the limit is {:.0f}",
                                         wanted_step / bin, bin * cgs::speed_of_light / cgs::kilometre, most_bins));
  }
  // With a whole number of bins to a sample, steady light gives equal samples.
  return {bin, static_cast<std::size_t>(std::round(wanted_step / bin)), bin * std::floor(finest_light / bin)};
}

Cost SphericalEvolution::estimate_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                                       std::size_t observers) const {
  // Measured on one core of an AMD EPYC, in each bin: for a site of a bundle, for a node of a diagonal, and for
  // tabulating a list of lines, which is between the built-in one's and Kurucz's.
  constexpr double seconds_per_site = 6e-9;
  constexpr double seconds_per_node = 2e-8;
  const double seconds_for_lines = std::isfinite(medium.resolution()) ? 5e-6 : 0;
  const std::vector<double> rapidities = node_rapidities(medium.gas());
  const double sites = Chords::count_sites(rapidities, sizes.bin_width);
  const double lanes = diagonals_in_bundle();
  const double bundles = std::ceil(diagonals / lanes);
  const double node_bins = static_cast<double>(rapidities.size()) * sizes.bins_per_step;
  const double photons = 2 * sites + rapidities.size();
  const double samples = (sizes.step() + rapidities.back()) / sizes.sample_spacing;
  const double at_once = lanes * std::min<double>(omp_get_max_threads(), bundles);
  const double values = diagonals * (2 * photons + (observers + 1) * samples) +
                        bundles * lanes * node_bins * static_cast<double>(BinTable::quantities) +
                        at_once * (photons + node_bins);
  const double seconds_per_bin =
      bundles * sites * seconds_per_site + diagonals * (rapidities.size() * seconds_per_node + seconds_for_lines);
  return {values * sizeof(float) + sites * sizeof(Site), 3 * sizes.bins_per_step * seconds_per_bin,
          diagonals * photons * sizeof(float)};
}

std::unique_ptr<StoredLight> SphericalEvolution::start(const Medium& medium, const StepSizes& sizes,
                                                       std::span<const Vec3> observers) const {
  return std::make_unique<ChordLight>(medium.gas(), sizes, observers.size());
}

}  // namespace affray::cmf1d

#include "trapped_light.hpp"

#include <algorithm>
#include <cmath>

#include "diffusion.hpp"
#include "limits.hpp"

namespace affray::nlte {
namespace {

/// For a relative change of the light.
double log_warming_for(double brightening) {
  // Beyond it, the ionisation and with it the diffusion have changed.
  constexpr double longest = 0.1;
  return std::clamp(equilibrium::ln_of_one_plus(brightening) / 4, -longest, longest);
}

void warm_light(const ZoneState& state, std::span<const ModelIon> models, double log_warming,
                ZoneCorrection& correction) {
  correction.log_warming = log_warming;
  correction.log_radiation_temperature += log_warming;
  for (std::size_t i = 0; i < state.ions.size(); ++i) {
    const ModelIon& model = models[state.ions[i].index];
    const std::vector<double> partition = model.partition_functions(state.temperature);
    double mean_energy = 0;
    for (std::size_t group = 0; group < partition.size(); ++group) {
      mean_energy += partition[group] * state.ions[i].populations[group] * model.groups()[group].energy;
    }
    for (std::size_t group = 0; group < partition.size(); ++group) {
      correction.ions[i].log_change[group] +=
          static_cast<float>(log_warming * (model.groups()[group].energy - mean_energy) / state.radiation_temperature);
    }
  }
}

}  // namespace

void anticipate_trapped_light(const Gas& gas, const equilibrium::Cells& cells, const Zones& zones,
                              std::span<const ModelIon> models, std::span<const ZoneState> states,
                              double solved_core_temperature, InnerBoundary& core,
                              std::span<ZoneCorrection> corrections) {
  std::vector<double> extinction(gas.grid.size());
  std::vector<double> loss(gas.grid.size());
  std::vector<double> released(gas.grid.size());
  for (std::size_t node = 0; node < released.size(); ++node) {
    extinction[node] = corrections[zones.of(node)].extinction;
    loss[node] = corrections[zones.of(node)].loss;
    released[node] = corrections[zones.of(node)].released;
  }
  const equilibrium::Diffusion diffusion(gas, cells, extinction, loss);
  equilibrium::Diffusion::Field added = diffusion.solve(released, 0);
  if (core.type == InnerBoundary::Type::blackbody && core.temperature_is_free) {
    const equilibrium::Diffusion::Field lit = diffusion.solve({}, 1);
    const double before = equilibrium::planck_intensity(solved_core_temperature);
    const double wanted = equilibrium::planck_intensity(core.temperature) - added.luminosity / lit.luminosity;
    core.temperature = solved_core_temperature * std::exp(log_warming_for(wanted / before - 1));
    const double brightening = equilibrium::planck_intensity(core.temperature) - before;
    for (std::size_t node = 0; node < released.size(); ++node) {
      added.mean_intensity[node] += brightening * lit.mean_intensity[node];
    }
  }
  const std::vector<double> in_zones = zones.means(added.mean_intensity);
  for (std::size_t zone = 0; zone < states.size(); ++zone) {
    const ZoneState& state = states[zone];
    warm_light(state, models, log_warming_for(in_zones[zone] / state.intensity()), corrections[zone]);
  }
}

}  // namespace affray::nlte

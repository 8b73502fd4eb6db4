#include "supply.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {

double revise_supply(const Problem& problem, const Gas& gas, const Pass& pass, InnerBoundary& core,
                     double& heating_scale) {
  const double brightening = problem.luminosity ? *problem.luminosity / pass.luminosity : 1;
  if (problem.finds_core()) {
    core.temperature *= std::pow(std::clamp(brightening, 0.1, 10.0), 0.25);
  } else if (problem.scales_heating()) {
    // The pass's light is what the gas's net emission made, whatever it was heated by.
    double emitted = 0;
    double heated = 0;
    for (std::size_t node = 0; node < pass.nodes.size(); ++node) {
      const double volume = gas.volume[node] * pass.nodes[node].sampled_share;
      emitted -= volume * pass.nodes[node].gain;
      heated += volume * problem.heating[node];
    }
    heating_scale = brightening * std::max(emitted, pass.luminosity / 2) / heated;
  }
  return std::abs(std::log(brightening));
}

}  // namespace affray::equilibrium

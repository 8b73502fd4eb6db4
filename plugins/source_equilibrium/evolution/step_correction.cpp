#include "evolution/step_correction.hpp"

#include <algorithm>
#include <cmath>

#include "network.hpp"

namespace affray::equilibrium {
namespace {

/// ln(1 + change), continued with the same slope to changes that a linear estimate makes too negative.
double ln_of_ratio(double change) { return change > -0.5 ? std::log1p(change) : -std::log(-4 * change); }

/// The energy density that a surplus adds by the step's middle.
std::vector<double> added_light(const Gas& gas, const Cells& cells, const StepBalance& balance,
                                std::span<const double> surplus, double duration) {
  // The temperature runs linearly from the last step's middle, so the step's end changes 1.5 times as much as its own.
  const double storage = 1.5 / duration;
  const auto resistance = [&](std::size_t node, double distance) {
    const double path = balance.radiation_path[node];
    return distance * (2 / cells.radius[node] + (path > 0 ? 3 * balance.radiation[node] / path : 0));
  };
  Network network(surplus.size());
  std::vector<double> supply(surplus.size());
  for (std::size_t node = 0; node < supply.size(); ++node) {
    network.leak(node, gas.volume[node] > 0 ? storage * gas.volume[node] : 1);
    supply[node] = surplus[node] * gas.volume[node] * balance.sampled_share[node];
  }
  for (const Face& face : cells.faces) {
    const double rate = cgs::speed_of_light * face.area /
                        (resistance(face.from, face.from_distance) + resistance(face.to, face.to_distance));
    network.flow(face.from, face.to, rate);
    network.flow(face.to, face.from, rate);
  }
  for (const Opening& edge : cells.to_outside) {
    network.leak(edge.node, cgs::speed_of_light * edge.area / (1.5 + resistance(edge.node, edge.distance)));
  }
  network.finish();
  return network.solve(supply);
}

}  // namespace

StepCorrection correct_step(const Gas& gas, const Cells& cells, const StepBalance& balance,
                            std::span<const double> surplus, double duration) {
  const std::vector<double> added = added_light(gas, cells, balance, surplus, duration);
  StepCorrection correction{std::vector<double>(added.size()), std::vector<double>(added.size())};
  double total_weight = 0;
  for (std::size_t node = 0; node < added.size(); ++node) {
    if (!holds_gas(gas, node)) {
      continue;
    }
    const double light = balance.radiation[node] / cgs::speed_of_light;
    const double thermal = radiation_constant * std::pow(gas.temperature[node], 4);
    // Dilute light warms the gas in proportion. Light that floods a dark node sets its temperature outright.
    const double flood = std::max(added[node], 0.0);
    const double per_light = light + flood > 0 ? (1 + flood / thermal) / (light + flood) : 0;
    double& step = correction.step[node] = ln_of_ratio(added[node] * per_light) / 4;
    if (balance.emission[node] > 0) {
      const double power = balance.emission_slope[node] / balance.emission[node];
      step += ln_of_ratio(surplus[node] / balance.emission[node]) / power;
    } else if (light > 0) {
      // Gas that cannot emit takes the temperature of the radiation.
      step = std::log(light / thermal) / 4;
    }
    // A node counts by its share of the radial sight lines, and less if it neither absorbs nor emits on them.
    const double radius = cells.radius[node];
    const double exchanged = radius * (balance.emission[node] + std::max(balance.gain[node], 0.0));
    const double depth = exchanged > 0 ? exchanged / (exchanged + balance.radiation[node]) : 0;
    total_weight += correction.weights[node] = gas.volume[node] / (radius * radius) * (1e-9 + depth);
  }
  for (double& weight : correction.weights) {
    weight = std::sqrt(weight / total_weight);
  }
  return correction;
}

}  // namespace affray::equilibrium

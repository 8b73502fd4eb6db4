#include "evolution/step_correction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "limits.hpp"
#include "network.hpp"
#include "resistivity.hpp"

namespace affray::equilibrium {
namespace {

/// The energy density that a surplus adds by the step's middle.
std::vector<double> added_light(const Gas& gas, const Cells& cells, const StepBalance& balance,
                                std::span<const double> surplus, double duration) {
  // The temperature runs linearly from the last step's middle, so the step's end changes 1.5 times as much as its own.
  const double storage = 1.5 / duration;
  std::vector<double> extinction(surplus.size());
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    extinction[node] = balance.mean_extinction(node);
  }
  const std::vector<double> resistivity = resistivities(gas, cells, extinction);
  const auto resistance = [&](std::size_t node, double distance) { return distance * resistivity[node]; };
  Network network(surplus.size());
  std::vector<double> supply(surplus.size());
  for (std::size_t node = 0; node < supply.size(); ++node) {
    network.leak(node, gas.volume[node] > 0 ? storage * gas.volume[node] : 1);
    supply[node] = surplus[node] * gas.volume[node] * balance.sampled_share[node];
  }
  for (const Face& face : cells.faces) {
    const double across = resistance(face.from, face.from_distance) + resistance(face.to, face.to_distance);
    const double rate = cgs::speed_of_light * face.area / across;
    network.flow(face.from, face.to, rate);
    network.flow(face.to, face.from, rate);
  }
  const Axis& outwards = gas.grid.axes[0];
  const double below_surface =
      gas.grid.coordinates == Coordinates::cartesian ? 0 : outwards.edges.back() - outwards.nodes.back();
  for (const Opening& edge : cells.to_outside) {
    network.leak(edge.node, cgs::speed_of_light * edge.area / (2 + resistance(edge.node, below_surface)));
  }
  network.finish();
  return network.solve(supply);
}

double step_of(const StepBalance& balance, std::size_t node, double temperature, double surplus, double added) {
  const double light = balance.radiation[node] / cgs::speed_of_light;
  const double thermal = radiation_constant * std::pow(temperature, 4);
  if (!(balance.emission[node] > 0)) {
    // Gas that cannot emit takes the temperature of the radiation.
    return light + added > 0 ? std::log((light + added) / thermal) / 4 : 0;
  }
  // More of a dilute light raises the emission in proportion, as far as that comes from absorbed light. Light that
  // floods a dark node adds its own energy to the node's.
  const double from_light = std::clamp(1 + balance.gain[node] / balance.emission[node], 0.0, 1.0);
  const double diluted = light > 0 ? from_light / (light + std::max(added, 0.0)) : 0;
  const double by_light = ln_of_one_plus(added * std::max(diluted, 1 / std::max(thermal, light))) / 4;
  const double power = balance.emission_slope[node] / balance.emission[node];
  const double emission = balance.emission[node] * std::exp(std::min(power * std::max(by_light, 0.0), 300.0));
  return by_light + ln_of_one_plus(surplus / emission) / power;
}

/// A node counts by its share of the radial sight lines. It counts less if it neither absorbs nor emits on them, or if
/// it is too cold to carry a thousandth of the light that the star holds.
double importance(const Gas& gas, const StepBalance& balance, std::size_t node, double radius, double step,
                  double held_light) {
  const double exchanged = radius * (balance.emission[node] + std::max(balance.gain[node], 0.0));
  const double depth = exchanged > 0 ? exchanged / (exchanged + balance.radiation[node]) : 0;
  const double warmest = gas.temperature[node] * std::exp(std::max(step, 0.0));
  const double carried = 4 * pi * radius * radius * cgs::stefan_boltzmann * std::pow(warmest, 4) * gas.model.time;
  return gas.volume[node] / (radius * radius) * (1e-9 + depth * carried / (carried + 1e-3 * held_light));
}

}  // namespace

StepCorrection correct_step(const Gas& gas, const Cells& cells, const StepBalance& balance,
                            std::span<const double> surplus, double duration) {
  const std::vector<double> added = added_light(gas, cells, balance, surplus, duration);
  const double held_light =
      std::inner_product(gas.volume.begin(), gas.volume.end(), balance.radiation.begin(), 0.0) / cgs::speed_of_light;
  StepCorrection correction{std::vector<double>(added.size()), std::vector<double>(added.size())};
  double total_weight = 0;
  for (std::size_t node = 0; node < added.size(); ++node) {
    if (holds_gas(gas, node)) {
      correction.step[node] = step_of(balance, node, gas.temperature[node], surplus[node], added[node]);
      correction.weights[node] = importance(gas, balance, node, cells.radius[node], correction.step[node], held_light);
      total_weight += correction.weights[node];
    }
  }
  for (double& weight : correction.weights) {
    weight = std::sqrt(weight / total_weight);
  }
  return correction;
}

}  // namespace affray::equilibrium

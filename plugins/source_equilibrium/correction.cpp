#include "correction.hpp"

#include <algorithm>
#include <cmath>

#include "diffusion.hpp"
#include "limits.hpp"
#include "skin.hpp"

namespace affray::equilibrium {
namespace {

/// How the pass's light is to change: it is multiplied by `brightening`, and then `added` to.
struct FieldChange {
  double brightening = 1;
  double heating_scale = 1;
  std::vector<double> added{};
  double added_at_core = 0;
  /// What the gas still gains and would radiate, as a share of the luminosity. Without a core the scales cancel it.
  double imbalance = 0;
};

FieldChange diffuse_imbalance(const Problem& problem, const Gas& gas, const Pass& pass) {
  std::vector<double> extinction(pass.nodes.size());
  std::vector<double> gain(pass.nodes.size());
  std::vector<double> heating = problem.heating;
  for (std::size_t node = 0; node < gain.size(); ++node) {
    const Exchange& exchange = pass.nodes[node];
    if (holds_gas(gas, node) && exchange.radiation_by_extinction > 0) {
      extinction[node] = exchange.radiation / exchange.radiation_by_extinction;
      // Opaque neighbours trade far more than they are heated. If that did not cancel, it would pass for heating.
      gain[node] = exchange.gain * exchange.sampled_share;
      heating[node] *= exchange.sampled_share;
    }
  }
  const Diffusion diffusion(gas, problem.cells, extinction);
  const Diffusion::Field gained = diffusion.solve(gain, 0);
  const Diffusion::Field heated = diffusion.solve(heating, 0);

  FieldChange change{problem.luminosity ? *problem.luminosity / pass.luminosity : 1};
  if (!problem.has_core) {
    // The scale at which the heating, as it comes out, makes up for all that the gas radiates.
    const double balance = std::max(-gained.luminosity, 0.05 * pass.luminosity) / heated.luminosity;
    if (problem.luminosity) {
      change.heating_scale = change.brightening * balance;
    } else {
      change.brightening = 1 / balance;
    }
  }
  change.added.resize(gain.size());
  for (std::size_t node = 0; node < gain.size(); ++node) {
    change.added[node] =
        change.brightening * gained.mean_intensity[node] + change.heating_scale * heated.mean_intensity[node];
  }
  if (problem.finds_core()) {
    const Diffusion::Field lit = diffusion.solve({}, 1);
    change.added_at_core = -(change.brightening * gained.luminosity + heated.luminosity) / lit.luminosity;
    for (std::size_t node = 0; node < gain.size(); ++node) {
      change.added[node] += change.added_at_core * lit.mean_intensity[node];
    }
  }
  if (problem.has_core) {
    change.imbalance = (gained.luminosity + heated.luminosity) / pass.luminosity;
  }
  return change;
}

/// Newton's step for an emission that is a power of T, with the field held fixed. In opaque bins, cells that are
/// thinner than a bin's resonance layer light each other up, and so take their steps together.
std::vector<double> local_steps(const Problem& problem, const Gas& gas, const Pass& pass, const Skin& skin,
                                double heating_scale) {
  const std::size_t count = pass.nodes.size();
  const auto emits = [&](std::size_t node) { return holds_gas(gas, node) && pass.nodes[node].emission_slope > 0; };
  Network network(count);
  std::vector<double> surplus(count);
  for (std::size_t node = 0; node < count; ++node) {
    surplus[node] = pass.nodes[node].gain + heating_scale * problem.heating[node];
  }
  skin.level(surplus);
  for (std::size_t node = 0; node < count; ++node) {
    network.leak(node, 1);
    surplus[node] = emits(node) ? surplus[node] / pass.nodes[node].emission_slope : 0;
  }
  // What a node loses through an area of its surface, over what it loses in all when its neighbours warm with it.
  const auto loss_through = [&](double area, std::size_t node) {
    const Exchange& exchange = pass.nodes[node];
    return emits(node) ? area * problem.cells.width[node] / (4 * gas.volume[node]) * exchange.shared_slope /
                             exchange.emission_slope
                       : 0;
  };
  for (const Face& face : problem.cells.faces) {
    network.pull(face.from, face.to, loss_through(face.area, face.from));
    network.pull(face.to, face.from, loss_through(face.area, face.to));
  }
  for (const auto* openings : {&problem.cells.to_core, &problem.cells.to_outside}) {
    for (const Opening& opening : *openings) {
      network.leak(opening.node, loss_through(opening.area, opening.node));
    }
  }
  network.finish();
  std::vector<double> steps = network.solve(surplus);
  for (std::size_t node = 0; node < count; ++node) {
    const Exchange& exchange = pass.nodes[node];
    if (emits(node)) {
      const double power = exchange.emission_slope / exchange.emission;
      steps[node] = ln_of_one_plus(power * steps[node]) / power;
    } else if (exchange.radiation > 0) {
      // Gas that cannot emit takes the temperature of the radiation.
      steps[node] = std::log(radiation_temperature(exchange.radiation / (4 * pi)) / gas.temperature[node]);
    }
  }
  return steps;
}

/// A node counts by its share of the radial sight lines, and less if it neither absorbs nor emits on them.
double importance(const Exchange& node, double radiation, double volume, double radius) {
  const double depth = radius * std::max(node.emission, node.emission + node.gain) / radiation;
  return volume / (radius * radius) * (1e-9 + depth / (1 + depth));
}

/// Changes the steps so that they end at one temperature in each patch of the skin.
void level_temperatures(const Skin& skin, const Gas& gas, std::span<double> step) {
  std::vector<double> reached(gas.temperature.size());
  for (std::size_t node = 0; node < reached.size(); ++node) {
    reached[node] = std::log(gas.temperature[node]) + step[node];
  }
  skin.level(reached);
  for (std::size_t node = 0; node < reached.size(); ++node) {
    step[node] = reached[node] - std::log(gas.temperature[node]);
  }
}

}  // namespace

Correction correct(const Problem& problem, const Gas& gas, const InnerBoundary& core, const Pass& pass) {
  const FieldChange change = diffuse_imbalance(problem, gas, pass);
  const std::size_t count = pass.nodes.size();
  const double ln_brightening = std::log(change.brightening);
  Correction result{std::vector<double>(count + 1), std::vector<double>(count + 1), change.heating_scale,
                    std::max(std::abs(ln_brightening), std::abs(ln_of_one_plus(change.imbalance)))};
  const Skin skin(gas, pass.nodes);
  const std::vector<double> local = local_steps(problem, gas, pass, skin, change.heating_scale / change.brightening);
  // Far from a small photosphere, a node between the solver's rays finds almost no light. Against that, any
  // diffusing light would look vast, so it is set against no less than half the flux that leaves the gas.
  const double least_radiation = pass.luminosity / (8 * pi * gas.model.gas_radius * gas.model.gas_radius);
  double total_weight = 0;
  for (std::size_t node = 0; node < count; ++node) {
    const Exchange& exchange = pass.nodes[node];
    if (!holds_gas(gas, node) || exchange.radiation <= 0) {
      continue;
    }
    const double radiation = std::max(exchange.radiation, least_radiation);
    const double diffused = 4 * pi * change.added[node] / (change.brightening * radiation);
    result.step[node] = (ln_brightening + ln_of_one_plus(diffused)) / 4 + local[node];
    result.weights[node] = importance(exchange, radiation, gas.volume[node], problem.cells.radius[node]);
    total_weight += result.weights[node];
  }
  level_temperatures(skin, gas, result.step);
  if (problem.finds_core()) {
    const double added = change.added_at_core / (change.brightening * planck_intensity(core.temperature));
    result.step[count] = (ln_brightening + ln_of_one_plus(added)) / 4;
    result.weights[count] = total_weight / 10;
    total_weight += result.weights[count];
  }
  for (double& weight : result.weights) {
    weight /= total_weight;
  }
  return result;
}

}  // namespace affray::equilibrium

#include "iteration.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

constexpr double coldest = 100;
constexpr double hottest = 1e7;
/// The drafts go beyond the tolerance, which leaves room for what the accurate pass finds of their bias.
constexpr double draft_share = 0.5;

std::vector<double> ln_temperatures(const Gas& gas, const InnerBoundary& core) {
  std::vector<double> values = gas.temperature;
  values.push_back(std::max(core.temperature, coldest));
  std::ranges::transform(values, values.begin(), [](double value) { return std::log(value); });
  return values;
}

}  // namespace

void settle_temperatures(const Problem& problem, Gas& gas) {
  for (double& temperature : gas.temperature) {
    temperature = std::clamp(temperature, coldest, hottest);
  }
  problem.cells.extend_from_gas(gas.temperature);
}

Revision Iteration::revise(const Pass& pass, Gas& gas, InnerBoundary& core) {
  Correction correction = correct(problem_, gas, core, pass);
  const std::vector<double> ln_temperature = ln_temperatures(gas, core);
  if (accurate_) {
    bias_.measure(correction, ln_temperature);
    stepper_.skip_comparison();
  } else {
    bias_.remove(correction, ln_temperature);
  }
  heating_scale_ = correction.heating_scale;
  stepper_.update(correction, ln_temperature);
  const double error = std::max(stepper_.error(), std::abs(correction.luminosity_error));
  if (accurate_ && error <= tolerance_) {
    return {.error = error};
  }
  const bool balanced = !accurate_ && error <= tolerance_ && stepper_.error() <= draft_share * tolerance_;
  // An accurate pass costs several drafts, so a second one is asked for only when it is likely to be the last.
  accurate_ = balanced && (!bias_.measured() || was_balanced_ || error <= draft_share * tolerance_ / 2);
  was_balanced_ = balanced;
  if (!accurate_) {
    take_step(gas, core);
  }
  return {.settled = false, .error = error, .accurate = accurate_};
}

void Iteration::take_step(Gas& gas, InnerBoundary& core) const {
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    gas.temperature[node] *= std::exp(stepper_.step()[node]);
  }
  settle_temperatures(problem_, gas);
  if (problem_.finds_core()) {
    core.temperature = std::clamp(core.temperature * std::exp(stepper_.step().back()), coldest, hottest);
  }
}

}  // namespace affray::equilibrium

#include "iteration.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

constexpr double coldest = 100;
constexpr double hottest = 1e7;
/// The most that acceleration adds to a correction of ln T. Earlier passes say nothing of the opacities further away.
constexpr double longest_extrapolation = 0.1;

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

Iteration::Iteration(const Problem& problem, double tolerance)
    : problem_(problem), tolerance_(tolerance), anderson_({.depth = 6, .regularisation = 1e-4}) {}

Revision Iteration::revise(const Pass& pass, Gas& gas, InnerBoundary& core) {
  const Correction correction = correct(problem_, gas, core, pass);
  heating_scale_ = correction.heating_scale;
  const std::vector<double> before = ln_temperatures(gas, core);
  std::vector<double> after = before;
  std::vector<double> roots(before.size());
  std::ranges::transform(correction.weights, roots.begin(), [](double weight) { return std::sqrt(weight); });
  const double plain_step = anderson_.advance(after, correction.step, roots);
  double squared_step = 0;
  for (std::size_t i = 0; i < after.size(); ++i) {
    const double plain = before[i] + correction.step[i];
    after[i] = std::clamp(after[i], plain - longest_extrapolation, plain + longest_extrapolation);
    squared_step += correction.weights[i] * (after[i] - before[i]) * (after[i] - before[i]);
  }
  // A slow mode hides in the correction, but not in the accelerated step.
  const double error = std::max({plain_step, std::sqrt(squared_step), correction.luminosity_error});
  if (error <= tolerance_) {
    if (accurate_) {
      return {.error = error};
    }
    // Accurate passes balance at other temperatures than the drafts, but respond to them alike.
    accurate_ = true;
    anderson_.skip_comparison();
  }
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    gas.temperature[node] = std::exp(after[node]);
  }
  settle_temperatures(problem_, gas);
  if (problem_.finds_core()) {
    core.temperature = std::clamp(std::exp(after.back()), coldest, hottest);
  }
  return {.settled = false, .error = error, .accurate = accurate_};
}

}  // namespace affray::equilibrium

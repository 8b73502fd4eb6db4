#include "iteration.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "limits.hpp"
#include "supply.hpp"

namespace affray::equilibrium {
namespace {

/// The drafts go beyond the tolerance, which leaves room for what the accurate passes find of their bias.
constexpr double draft_share = 0.5;
/// Thin gas can be thermally unstable: its correction grows as it is followed, until another stage of ionisation takes
/// over. Secants then lead nowhere or back, so a step that goes less than this share of the plain one's way is dropped.
constexpr double least_progress = 0.3;

/// Σ weight × a × b
double product(std::span<const double> a, std::span<const double> b, std::span<const double> weights) {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * a[i] * b[i];
  }
  return sum;
}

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

std::vector<double> Iteration::accelerate(const Correction& correction, const std::vector<double>& ln_temperature) {
  const std::vector<double>& plain = correction.step;
  std::vector<double> roots(plain.size());
  std::ranges::transform(correction.weights, roots.begin(), [](double weight) { return std::sqrt(weight); });
  std::vector<double> step = ln_temperature;
  const double length = anderson_.advance(step, plain, roots);
  std::ranges::transform(step, ln_temperature, step.begin(), std::minus());
  if (product(step, plain, correction.weights) < least_progress * length * length) {
    return plain;
  }
  for (std::size_t i = 0; i < step.size(); ++i) {
    // A step may always be shortened, or a node that overshoots far would swing for ever.
    step[i] = std::clamp(step[i], std::min(plain[i] - longest_extrapolation, 0.0),
                         std::max(plain[i] + longest_extrapolation, 0.0));
  }
  return step;
}

Revision Iteration::revise(const Pass& pass, Gas& gas, InnerBoundary& core) {
  const Correction correction = correct(problem_, gas, core, pass);
  heating_scale_ = correction.heating_scale;
  const std::vector<double> step = accelerate(correction, ln_temperatures(gas, core));
  const auto size = [&](const std::vector<double>& of) { return std::sqrt(product(of, of, correction.weights)); };
  // A slow mode hides in the correction, but not in the accelerated step.
  const double error = std::max({size(correction.step), size(step), correction.luminosity_error});
  if (accurate_ && error <= tolerance_) {
    return {.error = error};
  }
  if (!accurate_ && error <= draft_share * tolerance_) {
    // Accurate passes balance at other temperatures than the drafts, but respond to them alike.
    accurate_ = true;
    anderson_.skip_comparison();
  }
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    gas.temperature[node] *= std::exp(step[node]);
  }
  settle_temperatures(problem_, gas);
  if (problem_.finds_core()) {
    core.temperature = std::clamp(core.temperature * std::exp(step.back()), coldest, hottest);
  }
  return {.settled = false, .error = error, .accurate = accurate_};
}

Revision Iteration::revise_supply(const Pass& pass, const Gas& gas, InnerBoundary& core) {
  const double error = equilibrium::revise_supply(problem_, gas, pass, core, heating_scale_);
  return {.settled = error <= tolerance_, .error = error};
}

}  // namespace affray::equilibrium

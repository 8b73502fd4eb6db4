#include "iteration.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace affray::equilibrium {
namespace {

constexpr double coldest = 100;
constexpr double hottest = 1e7;
/// In ln T, beside the common scaling.
constexpr double longest_step = 0.4;
/// Above this error the problem is too far from linear for earlier passes to tell its slopes.
constexpr double linear_error = 0.1;
/// Anderson's step is dropped if it goes less than this share of the way that the plain one points.
constexpr double least_progress = 0.3;
/// The share of the last step that is then repeated, if it went the same way.
constexpr double momentum = 0.9;

double root_mean_square(const std::vector<double>& values, const std::vector<double>& weights) {
  return std::sqrt(product(values, values, weights));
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
  if (accurate_) {
    measure_bias(correction);
    anderson_.skip_comparison();
    damping_.skip_comparison();
  } else {
    draft_ = correction;
    remove_bias(correction);
  }
  heating_scale_ = correction.heating_scale;
  find_step(std::move(correction), pass, gas, core);
  const bool balanced = error_ <= tolerance_;
  if (accurate_ && balanced) {
    return {.error = error_};
  }
  // An accurate pass costs several drafts, so a second one is asked for only when it is likely to be the last.
  accurate_ = balanced && (step_bias_.empty() || was_balanced_ || error_ <= tolerance_ / 2);
  was_balanced_ = balanced;
  if (!accurate_) {
    take_step(gas, core);
  }
  return {.settled = false, .error = error_, .accurate = accurate_};
}

void Iteration::find_step(Correction correction, const Pass& pass, const Gas& gas, const InnerBoundary& core) {
  const double common = correction.luminosity_error / 4;
  std::vector<double> ln_temperature(correction.step.size());
  for (std::size_t i = 0; i < ln_temperature.size(); ++i) {
    const bool is_core = i == gas.temperature.size();
    ln_temperature[i] = std::log(is_core ? std::max(core.temperature, coldest) : gas.temperature[i]);
    correction.step[i] = std::clamp(correction.step[i], common - longest_step, common + longest_step);
  }
  const std::vector<double>& shares = damping_.update(correction.step);
  std::vector<double> plain(shares.size());
  std::ranges::transform(correction.step, shares, plain.begin(), std::multiplies());
  const double plain_error = root_mean_square(plain, correction.weights);
  const std::vector<double>& weights = correction.weights;
  if (plain_error > linear_error) {
    anderson_.forget_slopes();
    anderson_.skip_comparison();
  }
  const std::vector<double> last =
      std::exchange(step_, anderson_.step(std::move(ln_temperature), correction.step, shares, weights));
  if (plain_error > linear_error) {
    anderson_.skip_comparison();
  } else if (product(step_, plain, weights) < least_progress * plain_error * plain_error) {
    anderson_.forget_slopes();
    step_ = plain;
    if (!last.empty() && product(last, plain, weights) > 0.5 * plain_error * root_mean_square(last, weights)) {
      for (std::size_t i = 0; i < step_.size(); ++i) {
        step_[i] += momentum * last[i];
      }
    }
  }
  for (std::size_t i = 0; i < step_.size(); ++i) {
    step_[i] = std::clamp(step_[i], plain[i] - 0.1 * shares[i], plain[i] + 0.1 * shares[i]);
  }
  error_ =
      std::max({plain_error, root_mean_square(step_, correction.weights), std::abs(correction.luminosity_error) / 2});
}

void Iteration::take_step(Gas& gas, InnerBoundary& core) const {
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    gas.temperature[node] *= std::exp(step_[node]);
  }
  settle_temperatures(problem_, gas);
  if (problem_.finds_core()) {
    core.temperature = std::clamp(core.temperature * std::exp(step_.back()), coldest, hottest);
  }
}

void Iteration::measure_bias(const Correction& accurate) {
  step_bias_.resize(accurate.step.size());
  std::ranges::transform(draft_.step, accurate.step, step_bias_.begin(), std::minus());
  luminosity_bias_ = draft_.luminosity_error - accurate.luminosity_error;
}

void Iteration::remove_bias(Correction& draft) const {
  for (std::size_t i = 0; i < step_bias_.size(); ++i) {
    draft.step[i] -= step_bias_[i];
  }
  draft.luminosity_error -= luminosity_bias_;
}

}  // namespace affray::equilibrium

#include "iteration.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

constexpr double coldest = 100;
constexpr double hottest = 1e7;
/// In ln T, beside the common scaling.
constexpr double longest_step = 0.4;
/// Above this error the problem is too far from linear for earlier passes to tell its slopes.
constexpr double linear_error = 0.1;
/// The drafts' bias is measured once their error is within so many tolerances.
constexpr double calibration_margin = 3;

double root_mean_square(const std::vector<double>& values, const std::vector<double>& weights) {
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    sum += weights[i] * values[i] * values[i];
  }
  return std::sqrt(sum);
}

}  // namespace

void settle_temperatures(const Problem& problem, Gas& gas) {
  for (double& temperature : gas.temperature) {
    temperature = std::clamp(temperature, coldest, hottest);
  }
  problem.cells.extend_from_gas(gas.temperature);
}

Revision Iteration::revise(Pass pass, Gas& gas, InnerBoundary& core) {
  switch (stage_) {
    case Stage::draft:
      remove_bias(pass);
      find_step(pass, gas, core);
      take_step(gas, core);
      if (error_ <= tolerance_ * (missed_gain_.empty() ? calibration_margin : 1)) {
        stage_ = Stage::accurate;
      }
      break;
    case Stage::accurate:
      anderson_.skip_comparison();
      find_step(pass, gas, core);
      if (error_ <= tolerance_) {
        return {.error = error_};
      }
      accurate_ = std::move(pass);
      stage_ = Stage::calibration;
      break;
    case Stage::calibration:
      measure_bias(pass);
      take_step(gas, core);
      stage_ = Stage::draft;
      break;
  }
  return {.settled = false, .error = error_, .accurate = stage_ == Stage::accurate};
}

void Iteration::find_step(const Pass& pass, const Gas& gas, const InnerBoundary& core) {
  Correction correction = correct(problem_, gas, core, pass);
  heating_scale_ = correction.heating_scale;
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
  if (plain_error > linear_error) {
    anderson_.forget_slopes();
    anderson_.skip_comparison();
  }
  step_ = anderson_.step(std::move(ln_temperature), correction.step, shares, correction.weights);
  if (plain_error > linear_error) {
    anderson_.skip_comparison();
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

void Iteration::measure_bias(const Pass& draft) {
  missed_gain_.assign(draft.nodes.size(), 0);
  for (std::size_t node = 0; node < missed_gain_.size(); ++node) {
    if (draft.nodes[node].emission > 0) {
      missed_gain_[node] = (accurate_.nodes[node].gain - draft.nodes[node].gain) / draft.nodes[node].emission;
    }
  }
  luminosity_factor_ = accurate_.luminosity / draft.luminosity;
  accurate_ = {};
}

void Iteration::remove_bias(Pass& draft) const {
  for (std::size_t node = 0; node < missed_gain_.size(); ++node) {
    draft.nodes[node].gain += missed_gain_[node] * draft.nodes[node].emission;
  }
  draft.luminosity *= luminosity_factor_;
}

}  // namespace affray::equilibrium

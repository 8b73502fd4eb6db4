#include "stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace affray::equilibrium {
namespace {

/// In ln T, beside the common scaling.
constexpr double longest_step = 0.4;
/// The most that acceleration adds to an undamped step.
constexpr double longest_extrapolation = 0.1;
/// Above this error the problem is too far from linear for earlier passes to tell its slopes.
constexpr double linear_error = 0.1;
/// Anderson's step is dropped if it goes less than this share of the way that the plain one points.
constexpr double least_progress = 0.3;
/// The share of the last step that is then repeated, if it went the same way.
constexpr double momentum = 0.9;
/// So much of the undamped correction counts as error, so that damping alone cannot end the iteration.
constexpr double undamped_share = 0.2;

double root_mean_square(std::span<const double> values, std::span<const double> weights) {
  return std::sqrt(product(values, values, weights));
}

/// While an ionisation front crosses cell after cell, the correction hardly shrinks, and secants lead nowhere.
std::vector<double> with_momentum(std::vector<double> plain, std::span<const double> last,
                                  std::span<const double> weights) {
  if (!last.empty() &&
      product(last, plain, weights) > root_mean_square(plain, weights) * root_mean_square(last, weights) / 2) {
    for (std::size_t i = 0; i < plain.size(); ++i) {
      plain[i] += momentum * last[i];
    }
  }
  return plain;
}

}  // namespace

void Stepper::update(Correction correction, std::vector<double> ln_temperature) {
  const std::vector<double>& weights = correction.weights;
  const double common = correction.luminosity_error / 4;
  for (double& step : correction.step) {
    step = std::clamp(step, common - longest_step, common + longest_step);
  }
  const std::vector<double>& factors = damping_.update(correction.step);
  std::vector<double> plain(factors.size());
  std::ranges::transform(correction.step, factors, plain.begin(), std::multiplies());
  const double plain_error = root_mean_square(plain, weights);

  const std::vector<double> last = std::exchange(step_, plain);
  if (plain_error > linear_error) {
    anderson_ = {};
  } else {
    step_ = anderson_.step(std::move(ln_temperature), correction.step, factors, weights);
    if (product(step_, plain, weights) < least_progress * plain_error * plain_error) {
      anderson_.forget_slopes();
      step_ = with_momentum(plain, last, weights);
    }
  }
  for (std::size_t i = 0; i < step_.size(); ++i) {
    const double reach = longest_extrapolation * factors[i];
    step_[i] = std::clamp(step_[i], plain[i] - reach, plain[i] + reach);
  }
  error_ = std::max(
      {plain_error, root_mean_square(step_, weights), undamped_share * root_mean_square(correction.step, weights)});
}

void Stepper::skip_comparison() {
  anderson_.skip_comparison();
  damping_.skip_comparison();
}

}  // namespace affray::equilibrium

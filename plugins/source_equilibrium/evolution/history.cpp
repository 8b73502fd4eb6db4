#include "evolution/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/archive.hpp"
#include "affray/warning.hpp"
#include "evolution/planck_kernel.hpp"
#include "limits.hpp"

namespace affray::equilibrium {
namespace {

/// In ln T. Further on the opacities are no longer those of the pass.
constexpr double longest_correction = 0.25;
constexpr double linear_correction = 0.2;
/// The luminosity is off by four times as much as the temperatures, and here nothing rescales it.
constexpr double tolerance_share = 0.15;
constexpr double tolerated_loss = 0.02;

std::vector<double> logarithms(std::vector<double> values) {
  std::ranges::transform(values, values.begin(), [](double value) { return std::log(value); });
  return values;
}

double weighted_norm(const StepCorrection& correction) {
  double sum = 0;
  for (std::size_t node = 0; node < correction.step.size(); ++node) {
    sum += std::pow(correction.step[node] * correction.weights[node], 2);
  }
  return std::sqrt(sum);
}

}  // namespace

void EquilibriumHistory::start(const Gas& /*gas*/, std::span<const double> energy) {
  guess_.resize(energy.size());
  std::ranges::transform(energy, guess_.begin(), [](double density) {
    return std::max(std::log(density / radiation_constant) / 4, std::log(coldest));
  });
  surplus_.assign(energy.size(), 0);
}

void EquilibriumHistory::begin_step(Gas& gas, const StepSizes& sizes, std::vector<double> heating) {
  sizes_ = sizes;
  cells_.emplace(gas);
  heating_ = std::move(heating);
  // The same energy times τ, in a larger volume and a longer step.
  const double thinning = std::exp(-5 * sizes.step());
  for (std::size_t node = 0; node < heating_.size(); ++node) {
    heating_[node] += thinning * surplus_[node];
  }
  anderson_.restart();
  mixing_.assign(heating_.size(), 1);
  last_correction_.clear();
  passes_ = 0;
  set_temperatures(gas, guess_);
}

void EquilibriumHistory::set_temperatures(Gas& gas, std::span<const double> ln_temperature) const {
  std::ranges::transform(ln_temperature, gas.temperature.begin(),
                         [](double value) { return std::clamp(std::exp(value), coldest, hottest); });
  cells_->extend_from_gas(gas.temperature);
}

void EquilibriumHistory::prepare(const Gas& gas, const TimeStep& step, const ContinuumLookup& continuum) {
  warming_.assign(gas.grid.size(), 0);
  for (std::size_t node = 0; node < last_.size(); ++node) {
    // The slope of a straight line through the two energies, which stays bounded where cold gas is suddenly lit.
    warming_[node] =
        std::tanh(2 * (std::log(gas.temperature[node]) - last_[node] + sizes_.step())) / (2 * sizes_.step());
  }
  balance_.restart(step, continuum(typical_wavelength));
}

void EquilibriumHistory::emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  planck_along_diagonals(std::span(gas.temperature).subspan(nodes.first, nodes.count),
                         std::span(warming_).subspan(nodes.first, nodes.count), sizes_, bins, out);
}

void EquilibriumHistory::absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) {
  balance_.add(gas, block, net);
}

StepCorrection EquilibriumHistory::correct(const Gas& gas, const Ranks& ranks) {
  balance_.complete(ranks);
  for (std::size_t node = 0; node < surplus_.size(); ++node) {
    surplus_[node] = holds_gas(gas, node) ? balance_.gain[node] + heating_[node] : 0;
  }
  const double dark_below = std::ranges::max(gas.temperature) / 10;
  StepCorrection correction = correct_step(gas, *cells_, balance_, surplus_, gas.model.time * sizes_.step());
  for (std::size_t node = 0; node < surplus_.size(); ++node) {
    const double down = std::max(-longest_correction, std::log(coldest / gas.temperature[node]));
    // Gas that has been dark may catch up with the rest at once.
    const double up = std::max(longest_correction, std::log(dark_below / gas.temperature[node]));
    correction.step[node] = std::clamp(correction.step[node], down, up);
  }
  return correction;
}

// A correction assumes fixed opacities and smooth light, so it overshoots at ionisation fronts and surfaces. A node
// whose correction changes sign takes the secant's step, and regains the full one while the sign holds.
void EquilibriumHistory::damp_overshoots(const std::vector<double>& correction) {
  for (std::size_t node = 0; node < last_correction_.size(); ++node) {
    const double ratio = last_correction_[node] != 0 ? correction[node] / last_correction_[node] : 0;
    mixing_[node] = std::min(mixing_[node] / std::clamp(1 - ratio, 0.5, 2.5), 1.0);
  }
  last_correction_ = correction;
}

Revision EquilibriumHistory::revise(Gas& gas, const Ranks& ranks) {
  const StepCorrection correction = correct(gas, ranks);
  const std::vector<double> before = logarithms(gas.temperature);
  damp_overshoots(correction.step);
  // Anderson's method assumes small steps, so nodes that are far from balance neither guide it nor follow it.
  const auto plain = [&](std::size_t node) { return mixing_[node] * correction.step[node]; };
  const auto is_far = [&](std::size_t node) { return std::abs(correction.step[node]) >= linear_correction; };
  std::vector<double> weights = correction.weights;
  for (std::size_t node = 0; node < weights.size(); ++node) {
    weights[node] = is_far(node) ? 0 : weights[node];
  }
  std::vector<double> after = before;
  anderson_.advance(after, correction.step, weights, mixing_);
  double error = 0;
  for (std::size_t node = 0; node < after.size(); ++node) {
    const double reach = is_far(node) ? 0 : longest_extrapolation * mixing_[node];
    after[node] = std::clamp(after[node], before[node] + plain(node) - reach, before[node] + plain(node) + reach);
    error += std::pow(plain(node) * correction.weights[node], 2);
  }
  error = std::sqrt(error);
  set_temperatures(gas, after);
  // The pass that is taken follows this correction, and the last step has shown how much of an error that leaves.
  last_error_ = error;
  const bool converged = contraction_ * error <= tolerance_share * tolerance_;
  return {.settled = converged || ++passes_ >= most_passes_, .converged = converged, .error = error};
}

bool EquilibriumHistory::limit_debts(const Gas& gas) {
  const bool was_sound = lost_heat_ <= tolerated_loss * all_heat_;
  const double weight = gas.model.time * gas.model.time;
  for (std::size_t node = 0; node < surplus_.size(); ++node) {
    // A node that cannot be balanced, since it hardly emits, must not heap up a debt.
    const double most = 0.1 * balance_.emission_slope[node];
    const double owed = std::clamp(surplus_[node], -most, most);
    const double held = last_.empty() ? balance_.radiation[node] / (cgs::speed_of_light * gas.model.time) : 0;
    lost_heat_ += weight * gas.volume[node] * sizes_.step() * (surplus_[node] - owed);
    all_heat_ += weight * gas.volume[node] * (sizes_.step() * heating_[node] + held);
    surplus_[node] = owed;
  }
  const bool is_sound = lost_heat_ <= tolerated_loss * all_heat_;
  if (was_sound && !is_sound) {
    log_warning(Doubt::convergence,
                fmt::format("by {:.3g} d part of the gas cannot emit its heat, which is lost; it needs an opacity that "
                            "absorbs in hot gas too, such as a continuum, or a lower source.tolerance",
                            gas.model.time / cgs::day));
  }
  return is_sound;
}

Revision EquilibriumHistory::end_step(const Gas& gas, const Ranks& ranks) {
  const StepCorrection correction = correct(gas, ranks);
  const std::vector<double> now = logarithms(gas.temperature);
  const double step = sizes_.step();
  for (std::size_t node = 0; node < now.size(); ++node) {
    const double trend = last_.empty() ? -step : std::clamp(now[node] - last_[node], -2 * step, step);
    // The next step must also make up for what this one leaves.
    guess_[node] = now[node] + trend + mixing_[node] * std::clamp(correction.step[node], -0.05, 0.05);
  }
  const double error = weighted_norm(correction);
  contraction_ = last_error_ > 0 ? std::clamp(error / last_error_, 0.1, 0.5) : 0.5;
  const bool is_sound = limit_debts(gas);
  last_ = now;
  return {.converged = is_sound, .error = error};
}

std::vector<double> EquilibriumHistory::light_energy() const {
  std::vector<double> energy = balance_.radiation;
  std::ranges::for_each(energy, [](double& each) { each /= cgs::speed_of_light; });
  return energy;
}

std::string EquilibriumHistory::save() const {
  return pack(last_, guess_, surplus_, lost_heat_, all_heat_, contraction_);
}
void EquilibriumHistory::restore(std::string state) {
  unpack(std::move(state), last_, guess_, surplus_, lost_heat_, all_heat_, contraction_);
}

}  // namespace affray::equilibrium

#include "evolution/step_balance.hpp"

#include <algorithm>
#include <cmath>

#include "cells.hpp"
#include "evolution/balance_kernel.hpp"

namespace affray::equilibrium {

void StepBalance::restart(const TimeStep& step, std::vector<float> continuum) {
  sizes_ = step.sizes;
  stride_ = static_cast<double>(step.stride);
  continuum_ = std::move(continuum);
  for (std::vector<double>* sums : {&gain, &emission, &emission_slope, &radiation, &radiation_path}) {
    sums->assign(continuum_.size(), 0);
  }
  sampled_share.assign(continuum_.size(), 1);
}

void StepBalance::add(const Gas& gas, const RadiationBlock& block, std::span<const float> net) {
  for (std::size_t first = 0; first < block.bins.count;) {
    const double to_end = sizes_.step() / 2 - sizes_.lag_at(block.bins.slice(first, 0).ln_first);
    const std::size_t count =
        std::min(block.bins.count - first, static_cast<std::size_t>(std::ceil(to_end / block.bins.step)));
    add_diagonal(gas, block, net, first, block.bins.slice(first, count));
    first += count;
  }
  std::ranges::copy(block.sampled_share.first(std::min(block.sampled_share.size(), block.nodes.count)),
                    &sampled_share[block.nodes.first]);
}

void StepBalance::add_diagonal(const Gas& gas, const RadiationBlock& block, std::span<const float> net,
                               std::size_t first, const WavelengthBins& bins) {
  const double wavelength = std::exp(bins.ln_first - sizes_.lag_at(bins.ln_first));
  const double power = 4 * pi * intensity_per_occupation(wavelength) * wavelength * bins.step * stride_;
  const double bin_length = bins.step / gas.beta_per_radius();
  const auto length = static_cast<float>(bin_length);
  for (std::size_t i = 0; i < block.nodes.count; ++i) {
    const std::size_t node = block.nodes.first + i;
    if (!holds_gas(gas, node)) {
      continue;
    }
    const std::size_t start = i * block.bins.count + first;
    const auto [gained, intensity, emitting, passing, stopping] = sum_diagonal(
        {bins.count, &block.absorption[start], &net[start], &block.mean_intensity[start], continuum_[node], length});
    // λT hardly changes along a diagonal.
    const double x = std::min(cgs::second_radiation_constant / (wavelength * gas.temperature[node]), 200.0);
    const double thermal = 1 / (std::exp(x) - 1);
    const double emitted = power * emitting / bin_length * thermal;
    gain[node] += power * gained / bin_length;
    emission[node] += emitted;
    emission_slope[node] += emitted * x * (1 + thermal);
    radiation[node] += power * intensity;
    // This is 1/χ for equal bins and the distance between black ones. The gas's own size limits it.
    radiation_path[node] += power * intensity / (stopping / (passing * bin_length) + 3 / gas.model.gas_radius);
  }
}

void StepBalance::complete(const Ranks& ranks) {
  for (std::vector<double>* sums : {&gain, &emission, &emission_slope, &radiation, &radiation_path}) {
    ranks.sum(*sums);
  }
}

}  // namespace affray::equilibrium

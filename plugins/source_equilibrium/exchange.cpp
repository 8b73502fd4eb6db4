#include "exchange.hpp"

#include <algorithm>
#include <utility>

#include "exchange_kernel.hpp"

namespace affray::equilibrium {

void ExchangeSums::restart(const Gas& gas, std::vector<float> continuum) {
  continuum_ = std::move(continuum);
  nodes_.assign(gas.grid.size(), {});
}

std::vector<Exchange> ExchangeSums::take() { return std::exchange(nodes_, std::vector<Exchange>(nodes_.size())); }

void ExchangeSums::add(const Gas& gas, const Cells& cells, const RadiationBlock& block, std::span<const float> net,
                       const SourceFunction& source) {
  const std::size_t count = block.bins.count;
  std::size_t first = block.nodes.first;
  std::size_t end = first + block.nodes.count;
  while (first < end && !holds_gas(gas, first)) {
    ++first;
  }
  while (first < end && !holds_gas(gas, end - 1)) {
    --end;
  }
  if (first == end || count == 0) {
    return;
  }
  const std::size_t padded = (count + widest_vector - 1) / widest_vector * widest_vector;
  std::vector<float> power(padded);
  std::vector<float> photon_temperature(padded);
  const double bluest = block.bins.centre(0);
  const double redshift = std::exp(-block.bins.step);
  double frequency = 1;
  for (std::size_t bin = 0; bin < count; ++bin, frequency *= redshift) {
    power[bin] = static_cast<float>(frequency * frequency * frequency * frequency);
    photon_temperature[bin] = static_cast<float>(cgs::second_radiation_constant / bluest * frequency);
  }
  const double power_unit = 4 * pi * intensity_per_occupation(bluest) * bluest * block.bins.step;
  std::vector<float> thermal((end - first) * count + widest_vector);
  source.emit(gas, {first, end - first}, block.bins, std::span(thermal).first((end - first) * count));
  std::vector<float> copies(padded > count ? 3 * padded : 0);
  const auto filled_up = [&](const float* row, std::size_t copy) {
    return copies.empty() ? row : std::copy_n(row, count, &copies[copy * padded]) - count;
  };
  const double bin_length = gas.beta_per_radius() > 0 ? block.bins.step / gas.beta_per_radius() : 0;
  for (std::size_t node = first; node < end; ++node) {
    const std::size_t at = (node - block.nodes.first) * count;
    nodes_[node].bin_length = bin_length;
    if (!block.sampled_share.empty()) {
      nodes_[node].sampled_share = block.sampled_share[node - block.nodes.first];
    }
    add_spectrum({count, power.data(), power_unit, photon_temperature.data(), &thermal[(node - first) * count],
                  filled_up(&block.mean_intensity[at], 0), filled_up(&block.absorption[at], 1), filled_up(&net[at], 2)},
                 {gas.temperature[node], continuum_[node], bin_length, std::min(bin_length, cells.width[node]),
                  gas.model.gas_radius / 0.3},
                 nodes_[node]);
  }
}

}  // namespace affray::equilibrium

#include "exchange.hpp"

#include <algorithm>
#include <utility>

#if defined(__x86_64__)
#define AFFRAY_WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define AFFRAY_WIDEST_VECTORS
#endif

namespace affray::equilibrium {
namespace {

/// In a bin of depth τ, J − B is (I − B)/τ for an incident I, and beyond this depth it drowns in the rounding of a
/// float. The bluer bin's J, which is about to be shifted into this one, then stands in for I.
constexpr double deepest_resolved_bin = 1e6;

/// One node's bins.
struct Spectrum {
  std::size_t count;
  const double* power_per_occupation;
  const double* photon_temperature;
  const float* thermal;
  const float* intensity;
  const float* bluer_intensity;
  const float* absorption;
};

struct NodeGas {
  double temperature;
  double continuum;
  /// The path over which the flow shifts light by one bin; 0 in gas at rest, where no bin saturates.
  double bin_length;
  /// The same, or the cell's width if that is less.
  double cell_length;
  /// Bounds the free path.
  double least_extinction;
};

/// (1 − e^−τ)/τ to 10%, and exact in both limits.
[[gnu::always_inline]] inline double escaping_share(double depth) { return (2 + depth) / (2 + depth * (2 + depth)); }

AFFRAY_WIDEST_VECTORS void add_spectrum(const Spectrum& bins, const NodeGas gas, Exchange& sums) {
  const double deepest = deepest_resolved_bin / std::max(gas.bin_length, 1e-100);
  double gain = 0;
  double emission = 0;
  double slope = 0;
  double shared = 0;
  double radiation = 0;
  double mobility = 0;
  double collisions = 0;
#pragma omp simd reduction(+ : gain, emission, slope, shared, radiation, mobility, collisions)
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    const double absorption = bins.absorption[bin];
    const double smooth = absorption < gas.continuum ? absorption : gas.continuum;
    const double lines = absorption - smooth;
    const double escaping = escaping_share(lines * gas.bin_length);
    const double unresolved = lines > deepest ? lines - deepest : 0;
    const double power = bins.power_per_occupation[bin];
    const double thermal = bins.thermal[bin];
    const double intensity = bins.intensity[bin];
    const double resolved = smooth + (lines > deepest ? deepest : lines);
    gain += power * (resolved * (intensity - thermal) + unresolved * escaping * (bins.bluer_intensity[bin] - thermal));
    const double emitted = power * (smooth + lines * escaping) * thermal;
    emission += emitted;
    slope += emitted * bins.photon_temperature[bin] * (1 + thermal);
    shared += power * lines * (escaping_share(lines * gas.cell_length) - escaping) * bins.photon_temperature[bin] *
              thermal * (1 + thermal);
    radiation += power * intensity;
    const double extinction = gas.continuum + lines * escaping;
    mobility += power * intensity / (extinction + gas.least_extinction);
    collisions += power * intensity * extinction;
  }
  sums.gain += gain;
  sums.emission += emission;
  sums.emission_slope += slope / gas.temperature;
  sums.shared_slope += shared / gas.temperature;
  sums.radiation += radiation;
  sums.mobility += mobility;
  sums.collisions += collisions;
}

}  // namespace

void ExchangeSums::restart(const Gas& gas, std::vector<float> continuum) {
  continuum_ = std::move(continuum);
  nodes_.assign(gas.grid.size(), {});
  last_intensity_.assign(gas.grid.size(), 0);
}

std::vector<Exchange> ExchangeSums::take() {
  std::ranges::fill(last_intensity_, 0.0F);
  return std::exchange(nodes_, std::vector<Exchange>(nodes_.size()));
}

void ExchangeSums::add(const Gas& gas, const Cells& cells, const RadiationBlock& block, const SourceFunction& source) {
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
  std::vector<double> power(count);
  std::vector<double> photon_temperature(count);
  for (std::size_t bin = 0; bin < count; ++bin) {
    const double wavelength = block.bins.centre(bin);
    power[bin] = 4 * pi * intensity_per_occupation(wavelength) * wavelength * block.bins.step;
    photon_temperature[bin] = cgs::second_radiation_constant / wavelength;
  }
  // B must be rounded exactly as the solver had it, or J − B is lost in opaque gas.
  std::vector<float> thermal((end - first) * count);
  source.emit(gas, {first, end - first}, block.bins, thermal);
  std::vector<float> bluer(count);
  const double bin_length = gas.beta_per_radius() > 0 ? block.bins.step / gas.beta_per_radius() : 0;
  for (std::size_t node = first; node < end; ++node) {
    const std::size_t at = (node - block.nodes.first) * count;
    const float* const intensity = &block.mean_intensity[at];
    if (!block.sampled_share.empty()) {
      nodes_[node].sampled_share = block.sampled_share[node - block.nodes.first];
    }
    bluer[0] = last_intensity_[node];
    std::copy_n(intensity, count - 1, bluer.begin() + 1);
    last_intensity_[node] = intensity[count - 1];
    add_spectrum({count, power.data(), photon_temperature.data(), &thermal[(node - first) * count], intensity,
                  bluer.data(), &block.absorption[at]},
                 {gas.temperature[node], continuum_[node], bin_length, std::min(bin_length, cells.width[node]),
                  0.3 / gas.model.gas_radius},
                 nodes_[node]);
  }
}

}  // namespace affray::equilibrium

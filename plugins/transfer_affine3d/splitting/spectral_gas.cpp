#include "splitting/spectral_gas.hpp"

#include <algorithm>
#include <cmath>

#include "common/parallel.hpp"
#include "splitting/interpolation_bias.hpp"

namespace affray::affine {
namespace {

const Medium& tabulated(Medium& medium, const WavelengthBins& bins) {
  medium.tabulate(bins);
  return medium;
}

BinnedLine bin_line(const Medium& medium, const RedistributedLine& line, const WavelengthBins& bins, double unit) {
  const Gas& gas = medium.gas();
  const double centre = bins.locate(line.wavelength);
  const double width = line.width / bins.step;
  BinnedLine binned;
  binned.epsilon = line.epsilon;
  binned.span.count = std::min(bins.count, whole_vectors(static_cast<std::size_t>(2 * line_extent * width) + 4));
  const auto count = static_cast<double>(binned.span.count);
  binned.span.first = static_cast<std::size_t>(
      std::clamp(std::round(centre - count / 2), 0.0, static_cast<double>(bins.count) - count));

  std::vector<double> profile(binned.span.count);
  double total = 0;
  for (std::size_t m = 0; m < profile.size(); ++m) {
    const double x = (static_cast<double>(binned.span.first + m) - centre) / width;
    profile[m] = std::abs(x) <= line_extent ? std::exp(-x * x) : 0;
    total += profile[m];
  }
  for (std::size_t m = 0; m < profile.size(); ++m) {
    // S_λ is flat over the profile, so its occupation number goes as λ⁵.
    const double slope = std::pow(bins.centre(binned.span.first + m) / line.wavelength, 5);
    binned.absorbing.push_back(static_cast<float>(width * profile[m] / total));
    binned.emitting.push_back(static_cast<float>(width * profile[m] / total * slope));
    binned.receiving.push_back(static_cast<float>(profile[m] / total / slope));
  }
  binned.strength = Table(gas.grid.size(), 1);
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    binned.strength[node][0] = gas.filling[node] > 0 ? static_cast<float>(line.extinction[node] * unit) : 0;
  }
  Table thermal(gas.grid.size(), 1);
  medium.thermal_source({0, gas.grid.size()}, {std::log(line.wavelength), bins.step, 1}, thermal.values());
  const Table sharp = sharpened(gas.grid, thermal, binned.strength);
  binned.thermal.assign(sharp.values().begin(), sharp.values().end());
  return binned;
}

}  // namespace

SpectralGas::SpectralGas(Medium& medium, const WavelengthBins& on, double length_unit,
                         const std::vector<const RedistributedLine*>& among)
    : bins(on),
      unit(length_unit),
      absorption(medium.gas().grid.size(), bins.count),
      scattering(absorption),
      thermal(absorption),
      core(tabulated(medium, bins), bins) {
  const Gas& gas = medium.gas();
  parallel_pieces(gas.grid.size(), 32, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    const std::size_t size = count * bins.count;
    medium.opacity({first, count}, {{absorption[first], size}, {scattering[first], size}});
    medium.thermal_source({first, count}, bins, {thermal[first], size});
    for (std::size_t node = first; node < first + count; ++node) {
      const float scale = gas.filling[node] > 0 ? static_cast<float>(unit) : 0;
      for (Table* table : {&absorption, &scattering}) {
        std::for_each_n((*table)[node], bins.count, [&](float& value) { value *= scale; });
      }
    }
  });
  if (std::all_of(scattering.values().begin(), scattering.values().end(), [](float value) { return value == 0; })) {
    scattering = {};
  }
  thermal = sharpened(gas.grid, thermal, extinction({0, bins.count}));
  for (const RedistributedLine* line : among) {
    lines.push_back(bin_line(medium, *line, bins, unit));
  }
}

float trapped_redshift(const Gas& gas, const SpectralGas& spectral, std::size_t node, float extinction) {
  const double cell = std::cbrt(gas.grid.volume(node));
  const double depth = cell / spectral.unit * extinction;
  return static_cast<float>(cell * depth / ((1 + depth) * (1 + depth)) * gas.beta_per_radius() / spectral.bins.step);
}

Table SpectralGas::extinction(BinSpan span) const {
  Table total(absorption.rows(), span.count);
  parallel_pieces(total.rows(), 256, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t node = first; node < first + count; ++node) {
      float* const row = total[node];
      std::copy_n(absorption[node] + span.first, span.count, row);
      if (continuum_scatters()) {
        std::transform(row, row + span.count, scattering[node] + span.first, row, std::plus{});
      }
      for (const BinnedLine& line : lines) {
        const std::size_t end = std::min(line.span.first + line.span.count, span.first + span.count);
        for (std::size_t m = std::max(line.span.first, span.first); m < end; ++m) {
          row[m - span.first] += line.strength[node][0] * line.absorbing[m - line.span.first];
        }
      }
    }
  });
  return total;
}

}  // namespace affray::affine

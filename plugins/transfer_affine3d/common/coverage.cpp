#include "common/coverage.hpp"

#include <algorithm>
#include <cmath>

#include "common/kinematics.hpp"
#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// What is left of the light after so many e-folding distances is ignored.
constexpr double memory_lengths = 6;
constexpr double wien_lengths = 15;

/// Interactions per cm. However strong its lines, a bin acts on a passing photon only once.
struct Rates {
  double absorption = 0;
  double scattering = 0;
};

std::vector<Rates> interaction_rates(Medium& medium, double wavelength) {
  const Gas& gas = medium.gas();
  const bool smooth = std::isinf(medium.resolution());
  const std::size_t count = smooth ? 1 : 32;
  const double step = smooth ? 1e-3 : medium.resolution();
  const double bin_length = step / gas.beta_per_radius();
  const std::vector<float> continuum = medium.continuum(wavelength);
  medium.tabulate({std::log(wavelength) - step * static_cast<double>(count - 1), step, count});

  std::vector<Rates> rates(gas.grid.size());
  parallel_pieces(rates.size(), 64, [&](std::size_t first, std::size_t length, std::size_t /*thread*/) {
    std::vector<float> absorption(length * count);
    std::vector<float> scattering(length * count);
    medium.opacity({first, length}, {absorption, scattering});
    for (std::size_t i = 0; i < length * count; ++i) {
      const double total = absorption[i] + scattering[i];
      const double most = continuum[first + i / count] + 1 / bin_length;
      const double fraction = (total > most ? most / total : 1) / static_cast<double>(count);
      rates[first + i / count].absorption += fraction * absorption[i];
      rates[first + i / count].scattering += fraction * scattering[i];
    }
  });
  return rates;
}

}  // namespace

LnRange wavelengths_seen(const Gas& gas, const Request& request) {
  const double shift = largest_shift(gas);
  LnRange seen{std::log(request.wavelengths.front()) - shift, std::log(request.wavelengths.back()) + shift};
  double probe_shift = request.radiation_field ? shift : 0;
  for (const Vec3& probe : request.probes) {
    probe_shift = std::max(probe_shift, std::atanh(std::min(norm(probe) * gas.beta_per_radius(), 0.999)));
  }
  seen.blue -= probe_shift;
  return seen;
}

double scattering_memory(Medium& medium, double wavelength) {
  const Gas& gas = medium.gas();
  const std::vector<Rates> rates = interaction_rates(medium, wavelength);
  // A photon diffuses out of a sphere along a path of about 0.6 ∫χ r dr, unless it is absorbed first.
  std::vector<double> paths(rates.size());
  double escape_path = 0;
  for (std::size_t node = 0; node < rates.size(); ++node) {
    const double radius = std::max(norm(gas.grid.position(node)), std::cbrt(gas.volume[node]) / 2);
    const double height = std::max(radius - gas.model.core_radius, 0.0);
    if (gas.volume[node] > 0) {
      paths[node] = 0.6 * rates[node].scattering * gas.volume[node] * height / (4 * pi * radius * radius);
    }
    escape_path += paths[node];
  }
  if (escape_path == 0) {
    return 0;
  }
  double path = 0;
  for (std::size_t node = 0; node < rates.size(); ++node) {
    path += paths[node] / (1 + rates[node].absorption * escape_path);
  }
  return largest_shift(gas) + memory_lengths * path * gas.beta_per_radius();
}

double pad_blueward(const Medium& medium, double ln_wavelength, double distance) {
  const std::vector<double>& temperatures = medium.gas().temperature;
  const double hottest =
      std::max(medium.core().temperature, *std::max_element(temperatures.begin(), temperatures.end()));
  const double photon_temperature = cgs::second_radiation_constant / std::exp(ln_wavelength);
  return ln_wavelength - std::min(distance, std::log1p(wien_lengths * hottest / photon_temperature));
}

WavelengthBins bins_covering(LnRange range, double step, std::size_t block) {
  const double first = std::floor(range.blue / step);
  const double blocks = std::ceil((range.red / step - first + 1) / static_cast<double>(block));
  // An absurd count is kept representable, so that the memory estimate can refuse it.
  return {first * step, step, static_cast<std::size_t>(std::min(blocks, 1e12)) * block};
}

}  // namespace affray::affine

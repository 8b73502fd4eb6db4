#include "energy/core_output.hpp"

#include <algorithm>
#include <cmath>

#include "medium/bolometric.hpp"

namespace affray {
namespace {

/// H/(B − J) at a blackbody's surface is 1/2 if the returning light is isotropic, and 1/√3 under a deep atmosphere.
constexpr double least_flux_factor = 0.48;
constexpr double most_flux_factor = 0.6;

LightFlow integrate(std::span<const double> wavelengths, std::vector<double> spectrum) {
  const double energy = integrate_spectrum(wavelengths, spectrum);
  std::ranges::transform(wavelengths, spectrum, spectrum.begin(), std::multiplies());
  return {energy, integrate_spectrum(wavelengths, spectrum)};
}

double innermost_temperature(const Gas& gas) {
  double radius = HUGE_VAL;
  double temperature = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    if (const double here = norm(gas.grid.position(node)); gas.volume[node] > 0 && here < radius) {
      radius = here;
      temperature = gas.temperature[node];
    }
  }
  return temperature;
}

/// Cubic cells give the light that returns to the core from up to a cell further out, where it is fainter by 3H for
/// each unit of this depth.
double unresolved_depth(const Gas& gas, const DepthScale& depth) {
  if (gas.grid.coordinates != Coordinates::cartesian) {
    return 0;
  }
  const double core = gas.model.core_radius;
  return depth.mean_depth_at(core) -
         depth.mean_depth_at(std::min(core + std::cbrt(gas.grid.volume(0)), gas.model.gas_radius));
}

}  // namespace

std::vector<Vec3> core_probes(const Gas& gas) {
  std::vector<Vec3> probes;
  const double radius = gas.model.core_radius * (1 + 1e-9);
  // An octahedron, turned away from the axes of any grid.
  const Vec3 pole = unit_vector(1, 0.5);
  const auto [right, up] = image_axes(pole);
  for (const Vec3& axis : {pole, right, up}) {
    if (radius > 0) {
      probes.insert(probes.end(), {radius * axis, -radius * axis});
    }
  }
  return probes;
}

double core_output(const Medium& medium, const DepthScale& depth, std::span<const double> wavelengths,
                   std::span<const double> mean_intensity, double photons) {
  const double radius = medium.gas().model.core_radius;
  if (radius == 0) {
    return 0;
  }
  const std::size_t count = wavelengths.size();
  const bool is_blackbody = medium.core().type == InnerBoundary::Type::blackbody;
  const double temperature = is_blackbody ? medium.core().temperature : innermost_temperature(medium.gas());
  std::vector<double> mean(count);
  std::vector<double> planck(count);
  std::vector<double> harder(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t at = i; at < mean_intensity.size(); at += count) {
      mean[i] += mean_intensity[at] * static_cast<double>(count) / static_cast<double>(mean_intensity.size());
    }
    planck[i] = planck_occupation(wavelengths[i], temperature) * intensity_per_occupation(wavelengths[i]);
    harder[i] = mean[i] / wavelengths[i];
  }
  const LightFlow j = integrate(wavelengths, mean);
  const LightFlow b = integrate(wavelengths, planck);
  const double beta = radius * medium.gas().beta_per_radius();
  const double gamma = 1 / std::sqrt(1 - beta * beta);
  const double area = 16 * pi * pi * radius * radius * gamma;
  // The power is γ × area × (H + βJ).
  if (is_blackbody) {
    const double excess = b.photons - j.photons;
    const double factor = excess != 0 ? (photons / area - beta * b.photons) / ((1 - beta) * excess) : 0;
    const double least = 1 / (1 / least_flux_factor + 3 * unresolved_depth(medium.gas(), depth));
    return gamma * area *
           (beta * b.energy + std::clamp(factor, least, most_flux_factor) * (1 - beta) * (b.energy - j.energy));
  }
  // A diffusive flux has the spectrum of dB/dT, whose mean photon energy is that of B/λ. A grey atmosphere's is J/3τ.
  const LightFlow slope = integrate(wavelengths, harder);
  const double flux = slope.photons > 0 ? (photons / area - beta * j.photons) * slope.energy / slope.photons : 0;
  const double most =
      most_flux_factor * std::abs(b.energy - j.energy) + b.energy / (depth.mean_depth_at(radius) + 1e-9);
  return gamma * area * (beta * j.energy + std::clamp(flux, -most, most));
}

}  // namespace affray

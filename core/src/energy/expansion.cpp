#include "energy/expansion.hpp"

#include <algorithm>
#include <cmath>

#include "medium/bolometric.hpp"

namespace affray {
namespace {

/// Sums over the nodes between two radii, each times its volume.
struct Shell {
  double inner = 0;
  double outer = 0;
  /// Of all its nodes, and of those where the solver gave J: it need not in the vacuum around the gas.
  double grid_volume = 0;
  double known_volume = 0;
  double radius = 0;
  double intensity = 0;
  double blue_end = 0;
  double red_end = 0;
  double emission = 0;

  double volume() const { return 4 * pi / 3 * (outer * outer * outer - inner * inner * inner); }
};

double gamma_squared(double beta) { return 1 / (1 - beta * beta); }

/// K/J for H/J.
double eddington_factor(double flux) { return flux > 0.5 ? (1 - 2 * flux + 4 * flux * flux) / 3 : 1.0 / 3; }

/// The flux in the observer's frame, over γ²J.
double observed_flux(double flux, double beta) {
  return (1 + beta * beta) * flux + beta * (1 + eddington_factor(flux));
}

/// The inverse of that at the surface, where nothing enters.
double comoving_flux(double observed, double beta) {
  double low = (1 - beta) / 2;
  double high = 1;
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = (low + high) / 2;
    (observed_flux(middle, beta) < observed ? low : high) = middle;
  }
  return low;
}

std::vector<double> shell_edges(const Gas& gas) {
  const Axis& axis = gas.grid.axes[0];
  if (gas.grid.coordinates == Coordinates::spherical) {
    return axis.edges;
  }
  double reach = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    reach = gas.filling[node] > 0 ? std::max(reach, norm(gas.grid.position(node))) : reach;
  }
  const double cell = (axis.edges.back() - axis.edges.front()) / static_cast<double>(axis.size());
  const double core = gas.model.core_radius;
  const double surface =
      std::clamp(reach + cell / 2, std::min(core + cell, gas.model.gas_radius), gas.model.gas_radius);
  return Axis::centred(core, surface, static_cast<std::size_t>(std::max(1.0, (surface - core) / cell))).edges;
}

std::vector<Shell> sum_over_shells(const RadiationTally& tally, LightFlow& emitted) {
  const Gas& gas = tally.gas();
  const std::vector<double> edges = shell_edges(gas);
  std::vector<Shell> shells;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    shells.push_back({edges[i - 1], edges[i]});
  }
  const bool is_spherical = gas.grid.coordinates == Coordinates::spherical;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    const NodeRadiation& light = tally.nodes()[node];
    const double radius = norm(gas.grid.position(node));
    const double volume = gas.volume[node];
    const double beta = std::min(radius, edges.back()) * gas.beta_per_radius();
    const double emission = 4 * pi * volume * std::sqrt(gamma_squared(beta)) * light.emission;
    emitted.energy += emission;
    emitted.photons += 4 * pi * volume * light.photon_emission;
    Shell& shell =
        shells[is_spherical ? node / (gas.grid.size() / shells.size())
                            : std::upper_bound(edges.begin() + 1, edges.end() - 1, radius) - edges.begin() - 1];
    shell.emission += emission;
    if (!is_spherical && radius > edges.back()) {
      continue;
    }
    shell.grid_volume += volume;
    if (gas.filling[node] > 0 || light.intensity > 0) {
      shell.known_volume += volume;
      shell.radius += volume * radius;
      shell.intensity += volume * light.intensity;
      shell.blue_end += volume * light.blue_end;
      shell.red_end += volume * light.red_end;
    }
  }
  return shells;
}

/// Adds the vacuum around the gas, where light streams outwards. The arguments are L, and λL_λ at the band's ends.
void add_vacuum(const Gas& gas, double luminosity, double blue_end, double red_end, Shell& shell) {
  constexpr double usual_cosine = 0.8;
  const bool leaves_grid = shell.outer > gas.grid.axes[0].edges.back() || shell.grid_volume == 0;
  const double known = shell.known_volume / (leaves_grid ? shell.volume() : shell.grid_volume);
  if (known >= 1) {
    return;
  }
  const double volume = (1 - known) * shell.volume();
  const double radius = (shell.inner + shell.outer) / 2;
  const double beta = radius * gas.beta_per_radius();
  // Lumps of gas can only be brighter inside than the space between them.
  double share = 1 / (16 * pi * pi * radius * radius * gamma_squared(beta) * observed_flux(usual_cosine, beta));
  if (shell.known_volume > 0 && luminosity > 0) {
    share = std::min(share, shell.intensity / shell.known_volume / luminosity);
  }
  shell.known_volume += volume;
  shell.radius += volume * radius;
  shell.intensity += volume * share * luminosity;
  shell.blue_end += volume * share * blue_end;
  shell.red_end += volume * share * red_end;
}

}  // namespace

LightBalance follow_light(const RadiationTally& tally, std::span<const double> wavelengths,
                          std::span<const double> luminosity) {
  const Gas& gas = tally.gas();
  const Band& band = tally.band();
  LightBalance balance;
  std::vector<double> photons(wavelengths.size());
  std::ranges::transform(wavelengths, luminosity, photons.begin(), std::multiplies());
  balance.emerged = {integrate_spectrum(wavelengths, luminosity), integrate_spectrum(wavelengths, photons)};
  std::vector<Shell> shells = sum_over_shells(tally, balance.emitted);
  const double per_ct = gas.beta_per_radius();
  if (per_ct == 0) {
    return balance;
  }
  for (Shell& shell : shells) {
    add_vacuum(gas, balance.emerged.energy, photons.front(), photons.back(), shell);
  }
  // 16π²r²γ²J, which H/J turns into a luminosity.
  const auto brightness = [&](const Shell& shell) {
    const double radius = shell.radius / shell.known_volume;
    return 16 * pi * pi * radius * radius * gamma_squared(radius * per_ct) * shell.intensity / shell.known_volume +
           1e-300;
  };

  const Shell& last = shells.back();
  const double surface = last.outer * per_ct;
  const double surface_flux =
      comoving_flux(balance.emerged.energy / brightness(last), last.radius / last.known_volume * per_ct);
  const double to_current = (surface_flux + surface) / observed_flux(surface_flux, surface);
  // The band is comoving up to the surface, and the observer's from there on.
  const double shift = std::log(std::sqrt(gamma_squared(surface)) / to_current);
  const double shifted_back = shift * (photons.front() - photons.back());
  double current = to_current * (balance.emerged.energy + shifted_back);
  balance.lost = {current - balance.emerged.energy, shift * (band.min * photons.front() - band.max * photons.back())};
  balance.through_ends = shift * (photons.front() + photons.back());

  // Inwards from the surface, where the flux is known.
  std::ranges::reverse(shells);
  for (const Shell& shell : shells) {
    const double beta = shell.radius / shell.known_volume * per_ct;
    const double boost = gamma_squared(beta);
    const double flux = std::clamp(current / brightness(shell) - beta, 0.0, 1.0);
    const double pressure = eddington_factor(flux);
    const double redshift = 4 * pi * per_ct * std::sqrt(boost) * (1 + boost * beta * (flux + beta * pressure));
    const double lost = 4 * pi * per_ct * boost * (1 - boost * beta * beta * (1 - pressure)) * shell.intensity +
                        std::sqrt(boost) * redshift * (shell.red_end - shell.blue_end);
    balance.lost.energy += lost;
    balance.lost.photons += redshift * (band.max * shell.red_end - band.min * shell.blue_end);
    balance.through_ends += std::sqrt(boost) * redshift * (shell.red_end + shell.blue_end);
    current += lost - shell.emission;
  }
  return balance;
}

}  // namespace affray

// Line cross sections, and Kramers's hydrogenic continua with constant Gaunt factors. Stimulated emission is applied
// later, to all of them together.
#include "absorber.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "saha.hpp"

namespace affray::lte {
namespace {

constexpr double line_constant =
    pi * cgs::electron_charge * cgs::electron_charge / (cgs::electron_mass * cgs::speed_of_light * cgs::speed_of_light);
/// At the threshold of shell n around a charge Z, the cross section is this times n/Z² and a Gaunt factor.
constexpr double kramers_cross_section = 7.907e-18;
/// Hydrogen's at the Lyman edge, and at the Balmer and Paschen edges, to one digit.
constexpr double ground_gaunt_factor = 0.8;
constexpr double excited_gaunt_factor = 0.9;
/// A typical value for optical light at 10⁴ K.
constexpr double free_free_gaunt_factor = 1.2;
constexpr double hydride_binding_energy = 0.7542 * wavenumber_per_electron_volt;

struct Edge {
  double binding_energy;
  double energy;
  double weighted_cross_section;  ///< g σ at the threshold
};

/// The ground term, and hydrogenic shells in place of the excited levels. A list's own levels would not do: it does
/// not say to which state of the next stage they ionise.
std::vector<Edge> bound_free_edges(const Ion& ion, int charge, const Ion& next) {
  constexpr double ground_term_width = 2000;
  constexpr double typical_temperature = 1e4;
  const double z = charge + 1;
  const double limit = ion.ionisation_energy;
  double ground_weight = 0;
  for (const Level& level : ion.levels) {
    ground_weight += level.energy < ground_term_width ? level.weight : 0;
  }
  const double effective_shell = z * std::sqrt(rydberg / limit);
  const double unit = kramers_cross_section / (z * z);
  std::vector<Edge> edges{{limit, 0, ground_weight * ground_gaunt_factor * unit * effective_shell}};
  const double core_weight = boltzmann_sum(next.levels, typical_temperature);
  for (int n = 2; n <= 30; ++n) {
    const double binding = rydberg * z * z / (n * n);
    if (binding < 0.75 * limit) {
      edges.push_back({binding, limit - binding, core_weight * 2 * n * n * excited_gaunt_factor * unit * n});
    }
  }
  return edges;
}

void append(TransitionList& list, double wavelength, double strength, double energy) {
  list.log_wavelengths.push_back(std::log(wavelength));
  list.transitions.push_back({static_cast<float>(std::log2(std::max(strength / megabarn, 1e-100))),
                              static_cast<float>(energy * cgs::second_radiation_constant * std::numbers::log2e)});
}

void add_to_bound(std::vector<Level>& bounding_levels, double energy, double cross_section) {
  // Rounding energies down keeps the sum an upper bound.
  constexpr double spacing = 2000;
  const auto step = static_cast<std::size_t>(std::min(energy / spacing, 500.0));
  bounding_levels.resize(std::max(bounding_levels.size(), step + 1));
  bounding_levels[step] = {static_cast<double>(step) * spacing, bounding_levels[step].weight + cross_section};
}

}  // namespace

Absorber make_absorber(const Ion& ion, int charge, const Ion* next) {
  Absorber absorber;
  std::vector<Line> lines = ion.lines;
  std::ranges::stable_sort(lines, {}, &Line::wavelength);
  absorber.lines.log_wavelengths.reserve(lines.size());
  absorber.lines.transitions.reserve(lines.size());
  for (const Line& line : lines) {
    const double strength = line_constant * std::exp(std::numbers::ln10 * line.log_gf) * line.wavelength;
    append(absorber.lines, line.wavelength, strength, line.lower_energy);
    add_to_bound(absorber.bounding_levels, line.lower_energy, strength);
  }
  if (next != nullptr) {
    for (const Edge& edge : bound_free_edges(ion, charge, *next)) {
      const double threshold = 1 / edge.binding_energy;
      append(absorber.edges, threshold, edge.weighted_cross_section / std::pow(threshold / micron, 3), edge.energy);
      add_to_bound(absorber.bounding_levels, edge.energy, edge.weighted_cross_section);
    }
  }
  std::erase_if(absorber.bounding_levels, [](const Level& level) { return level.weight == 0; });
  return absorber;
}

double hydride_profile(double wavelength) {
  // The shape for a weakly bound s electron, which peaks at twice the binding energy.
  const double x = wavelength * hydride_binding_energy;
  const double base = x < 1 ? 4 * x * (1 - x) : 0;
  return base * std::sqrt(base);
}

double hydride_extinction(double hydrogen, double electron_density, double temperature) {
  constexpr double peak_cross_section = 4.0e-17;
  if (electron_density <= 0) {
    return 0;
  }
  const double binding = std::min(hydride_binding_energy * cgs::second_radiation_constant / temperature, 300.0);
  const double per_atom = electron_density / (2 * electron_phase_density(temperature)) * std::exp(binding);
  return peak_cross_section * std::min(hydrogen * per_atom, hydrogen);
}

double free_free_extinction(double charge_squared, double electron_density, double temperature) {
  constexpr double frequency = cgs::speed_of_light / micron;
  // Kramers's (4e⁶/3mhc) √(2π/3km), in cgs.
  constexpr double constant = 3.692e8 * free_free_gaunt_factor / (frequency * frequency * frequency);
  return constant * charge_squared * electron_density / std::sqrt(temperature);
}

}  // namespace affray::lte

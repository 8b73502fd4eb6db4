// A statistical stand-in for the iron group's hundreds of thousands of lines. Without it, iron-group gas is transparent
// between a few lines, and cannot radiate the heat of its decays.
//
// Lines lie evenly in ln λ, and end on one of two heights: the lowest configuration of odd parity, or the crowded
// levels far above it. Energies scale with the ionisation energy. The constants are no formal fit: they were
// adjusted until model_toy_ia got about the temperatures and colour that Kurucz's list gives it, which the test
// the_builtin_table_heats_a_type_ia_as_the_kurucz_list_does holds them to.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "data/builtin.hpp"

namespace affray::lte {
namespace {

/// Energies are in units of the ionisation energy.
struct LineFamily {
  double upper_level;
  /// Σ gf in a unit of ln λ is `strength` for photons above `knee`, and falls as a power of their energy below it.
  double strength;
  double knee;
  double power;
};

constexpr std::array line_families{LineFamily{0.36, 42, 0.33, 6}, LineFamily{0.7, 400, 0.15, 2}};
constexpr double hardest_photon = 0.6;
constexpr double reddest_line = 30000 * cgs::angstrom;
constexpr double line_spacing = 600 * cgs::kilometre / cgs::speed_of_light;
/// Neighbouring lines differ by up to so many e-folds, so that the forest saturates as slowly as a real one.
constexpr double strength_spread = 9;

void add_family(Ion& ion, const LineFamily& family, double phase) {
  for (double index = phase;; ++index) {
    const double wavelength = reddest_line * std::exp(-index * line_spacing);
    const double photon = 1 / (wavelength * ion.ionisation_energy);
    if (photon > hardest_photon) {
      return;
    }
    // Multiples of the golden ratio fill the spread evenly within a few lines, so they leave no features.
    const double scatter = strength_spread * std::exp(-strength_spread * std::fmod(index * std::numbers::phi, 1));
    const double gf =
        family.strength * std::pow(std::min(photon / family.knee, 1.0), family.power) * line_spacing * scatter;
    ion.lines.push_back({wavelength, static_cast<float>(std::log10(gf)),
                         static_cast<float>(std::max(family.upper_level - photon, 0.0) * ion.ionisation_energy)});
  }
}

}  // namespace

void add_builtin_forest(Element& element) {
  constexpr int titanium = 22;
  constexpr int nickel = 28;
  constexpr int argon = 18;
  constexpr int most_stages = 7;
  const int z = element.atomic_number;
  // An ion with two or more electrons beyond argon's closed shells has a forest.
  for (int charge = 0; titanium <= z && z <= nickel && charge < std::min(most_stages, z - argon - 1); ++charge) {
    for (const LineFamily& family : line_families) {
      add_family(element.ions.at(charge), family,
                 std::fmod(std::numbers::sqrt2 * (most_stages * z + charge + family.knee), 1));
    }
  }
}

}  // namespace affray::lte

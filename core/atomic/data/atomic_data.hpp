#pragma once

#include <span>
#include <string>
#include <vector>

#include "affray/physics.hpp"

// Atomic data as read. Energies are wavenumbers, in 1/cm, above the ion's ground state.
namespace affray::lte {

inline constexpr double wavenumber_per_electron_volt = cgs::electron_volt / (cgs::planck * cgs::speed_of_light);
/// Hydrogen's ionisation energy.
inline constexpr double rydberg = 109678.77;
/// A generous bound, which keeps a damaged figure from becoming an infinite opacity.
inline constexpr double greatest_log_gf = 8;

struct Level {
  double energy = 0;
  double weight = 0;
};

struct Line {
  double wavelength = 0;  ///< in vacuum, cm
  float log_gf = 0;       ///< to base 10
  float lower_energy = 0;
};

struct Ion {
  double ionisation_energy = 0;  ///< 0 for an element's last stage
  std::vector<Level> levels{};
  std::vector<Line> lines{};
  bool lacks_file = false;  ///< in SuperNu's folder
};

struct Element {
  int atomic_number = 0;
  std::vector<Ion> ions{};  ///< by charge, from 0
};

/// The shells of a one-electron ion, of weight 2n².
std::vector<Level> hydrogenic_levels(double ionisation_energy);
/// Whether a level of "H I" is deuterium's, whose lines Kurucz lists among hydrogen's.
bool is_deuterium_level(double energy);
/// Σ g exp(−E/kT).
double boltzmann_sum(std::span<const Level> levels, double temperature);

std::size_t count_lines(std::span<const Element> elements);
/// The element with this atomic number, or null.
Element* find_element(std::span<Element> elements, int atomic_number);
std::string element_name(int atomic_number);
/// The spectroscopist's numeral: "II" for a charge of 1.
std::string stage_numeral(int charge);
std::string ion_name(int atomic_number, int charge);

}  // namespace affray::lte

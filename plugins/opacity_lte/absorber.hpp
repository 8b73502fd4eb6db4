#pragma once

#include <vector>

#include "data/atomic_data.hpp"

namespace affray::lte {

/// Cross sections are kept in megabarns, and wavelengths in their factors in microns, so that floats hold them.
inline constexpr double megabarn = 1e-18;
inline constexpr double micron = 1e-4;

/// One term of a Boltzmann sum: 2^(log2_strength − excitation / T).
struct BoltzmannTerm {
  float log2_strength = 0;
  float excitation = 0;  ///< E / (k ln 2), in K
};

/// Transitions in order of wavelength, blue to red.
struct TransitionList {
  std::vector<double> log_wavelengths{};  ///< ln(λ / cm)
  std::vector<BoltzmannTerm> transitions{};
};

/// An ion's cross section times its partition function, before stimulated emission.
struct Absorber {
  /// A line's strength is its cross section integrated over ln λ: (π e² / m c²) gf λ.
  TransitionList lines{};
  /// Blueward of a bound-free edge, the cross section is its strength times λ³.
  TransitionList edges{};
  /// The lines, and the edges at their thresholds, as a few levels whose Boltzmann sum bounds their total, in cm².
  std::vector<Level> bounding_levels{};
};

/// `next` is the stage that photoionisation leads to; without it the absorber has no edges.
Absorber make_absorber(const Ion& ion, int charge, const Ion* next);

/// The bound-free cross section of H⁻ over its greatest.
double hydride_profile(double wavelength);
/// Extinction by H⁻ at its peak, in 1/cm. `hydrogen` is the density of neutral atoms in the ground state.
double hydride_extinction(double hydrogen, double electron_density, double temperature);
/// Free-free extinction at one micron, in 1/cm; it grows as λ³. `charge_squared` is Σ q² n(q).
double free_free_extinction(double charge_squared, double electron_density, double temperature);

}  // namespace affray::lte

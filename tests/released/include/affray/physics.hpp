#pragma once

#include <cmath>
#include <numbers>

// Every interface is in cgs units, wavelengths included. Constants are from CODATA 2018.
namespace affray {

namespace cgs {
inline constexpr double speed_of_light = 2.99792458e10;
inline constexpr double planck = 6.62607015e-27;
inline constexpr double boltzmann = 1.380649e-16;
inline constexpr double stefan_boltzmann = 5.670374419e-5;
inline constexpr double electron_mass = 9.1093837015e-28;
inline constexpr double electron_charge = 4.803204713e-10;
inline constexpr double atomic_mass_unit = 1.66053906660e-24;
inline constexpr double thomson_cross_section = 6.6524587321e-25;
inline constexpr double electron_volt = 1.602176634e-12;
inline constexpr double solar_mass = 1.989e33;  // the value that the model formats assume
inline constexpr double day = 86400;
inline constexpr double kilometre = 1e5;
inline constexpr double angstrom = 1e-8;
/// hc/k, in cm K.
inline constexpr double second_radiation_constant = planck * speed_of_light / boltzmann;
}  // namespace cgs

inline constexpr double pi = std::numbers::pi;

/// Intensities cross interfaces as photon occupation numbers, λ⁵I_λ / 2hc², which are the same in every frame and fit
/// a float. This is the Planck function in that form.
inline double planck_occupation(double wavelength, double temperature) {
  return temperature > 0 ? 1 / std::expm1(cgs::second_radiation_constant / (wavelength * temperature)) : 0;
}

/// I_λ in erg/s/cm²/sr/cm for an occupation number of one.
inline double intensity_per_occupation(double wavelength) {
  const double squared = wavelength * wavelength;
  return 2 * cgs::planck * cgs::speed_of_light * cgs::speed_of_light / (squared * squared * wavelength);
}

}  // namespace affray

#pragma once

#include <optional>
#include <vector>

#include "cells.hpp"

namespace affray::equilibrium {

/// What stays fixed while the temperatures are sought.
///
/// A luminosity is met through the core's temperature if there is a core, and otherwise by scaling the heating.
struct Problem {
  Cells cells;
  std::vector<double> heating;  ///< erg/s/cm³, unscaled
  std::optional<double> luminosity;
  bool has_core = false;

  bool finds_core() const { return luminosity && has_core; }
  bool scales_heating() const { return luminosity && !has_core; }
};

/// ∫B dλ
inline double planck_intensity(double temperature) { return cgs::stefan_boltzmann / pi * std::pow(temperature, 4); }
inline double radiation_temperature(double intensity) { return std::pow(intensity * pi / cgs::stefan_boltzmann, 0.25); }

}  // namespace affray::equilibrium

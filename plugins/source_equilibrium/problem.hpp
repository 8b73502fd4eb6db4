#pragma once

#include <optional>
#include <vector>

#include "cells.hpp"
#include "diffusion.hpp"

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

}  // namespace affray::equilibrium

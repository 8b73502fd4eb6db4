#pragma once

#include <vector>

#include "affray/gas.hpp"

namespace affray::equilibrium {

/// What the decays of 56Ni and 56Co do at the gas's epoch.
struct DecayHeating {
  std::vector<double> deposited{};  ///< erg/s/cm³ for each node
  double total_deposited = 0;       ///< erg/s
  double total_released = 0;        ///< erg/s, without the neutrinos
};

/// Gamma rays travel with a grey `gamma_opacity`, in cm²/g. Positrons stop where they are made.
DecayHeating decay_heating(const Gas& gas, double gamma_opacity);

}  // namespace affray::equilibrium

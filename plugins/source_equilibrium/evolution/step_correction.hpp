#pragma once

#include <vector>

#include "cells.hpp"
#include "evolution/step_balance.hpp"

namespace affray::equilibrium {

inline constexpr double radiation_constant = 4 * cgs::stefan_boltzmann / cgs::speed_of_light;

/// An approximate Newton step towards balance within a time step.
struct StepCorrection {
  std::vector<double> step;     ///< of ln T
  std::vector<double> weights;  ///< how much each node matters to the light; their squares add up to one
};

/// `surplus` is the power that each node gains, in erg/s/cm³, for `duration` seconds. A node must emit it, and the
/// light that this adds is stored or diffuses, and warms the others.
StepCorrection correct_step(const Gas& gas, const Cells& cells, const StepBalance& balance,
                            std::span<const double> surplus, double duration);

}  // namespace affray::equilibrium

#pragma once

#include <vector>

#include "medium/summed_medium.hpp"

namespace affray {

/// The temperatures of another run, from which this one's passes may start.
struct EarlierGas {
  /// Only its nodes are needed.
  Grid grid{};
  /// Since the explosion; infinite in a static model.
  double time = 0;
  std::vector<double> temperature{};
  double core_temperature = 0;
};

/// Gives the gas those temperatures at the same velocities, and the core its own unless the manifest has set one.
void adopt_temperatures(SummedMedium& medium, EarlierGas earlier);

}  // namespace affray

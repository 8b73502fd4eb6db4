#pragma once

#include <vector>

#include "exchange.hpp"
#include "problem.hpp"

namespace affray::equilibrium {

/// What a pass of the solver found.
struct Pass {
  std::vector<Exchange> nodes;
  double luminosity = 0;
};

/// An approximate Newton step. It is zero only if every node is in balance and the luminosity is met.
struct Correction {
  std::vector<double> step;     ///< of ln T, for every node and then the core
  std::vector<double> weights;  ///< how much each of them matters to the light; they add up to one
  double heating_scale = 1;
  double luminosity_error = 0;  ///< relative: how far it is from its goal, or from what the gas and core put in
};

/// The step has three parts. All temperatures are scaled alike to meet the luminosity. Each node then balances its own
/// gains with its field held fixed. Last, the power that this releases diffuses, and heats all the others.
Correction correct(const Problem& problem, const Gas& gas, const InnerBoundary& core, const Pass& pass);

}  // namespace affray::equilibrium

#pragma once

#include "affray/source.hpp"
#include "problem.hpp"

namespace affray::equilibrium {

/// Sets the temperatures, and the core's if it is sought, by grey diffusion in the opacities' grey estimates.
void cold_start(const Problem& problem, const DepthScale& depth, Gas& gas, InnerBoundary& core);

}  // namespace affray::equilibrium

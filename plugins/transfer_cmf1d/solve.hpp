#pragma once

#include "plan.hpp"

namespace affray::cmf1d {

/// Solves the transfer problem of a medium on an N × 1 × 1 spherical grid.
Solution solve_spherical(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::cmf1d

#pragma once

#include "affray/solver.hpp"
#include "common/options.hpp"

// Operator splitting solves any problem on either kind of grid, holding the source function at all wavelengths.
namespace affray::affine {

Cost splitting_cost(Medium& medium, const Request& request, const Options& options);
Solution solve_by_splitting(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

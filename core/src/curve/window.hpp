#pragma once

#include <vector>

#include "affray/evolution.hpp"

namespace affray {

/// How far apart the diagonals may lie.
std::int64_t diagonal_stride(const StepSizes& sizes, bool is_smooth);

/// The diagonals that hold the light of the gas in a step, and those that the observers need for the `wanted` band.
std::vector<std::int64_t> diagonals_for(const Gas& gas, const TimeStep& step, const Band& wanted);

}  // namespace affray

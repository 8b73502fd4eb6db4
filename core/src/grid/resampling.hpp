#pragma once

#include <span>
#include <vector>

#include "affray/grid.hpp"

namespace affray {

/// A field on the nodes of another grid with the same coordinates: linear along each axis, and level beyond the ends.
AFFRAY_API std::vector<double> resample(std::span<const double> values, const Grid& from, const Grid& to);

}  // namespace affray

#pragma once

#include <string>

#include "affray/grid.hpp"
#include "affray/model.hpp"

namespace affray {

inline bool is_radial(const Grid& grid) { return grid.size() == grid.axes[0].size(); }

/// In km/s, at the outer radius or at the cube's faces. 0 in a static model.
double outer_speed(const Grid& grid, const ModelInfo& model);

/// Such as "a Cartesian grid of 8 x 8 x 8 nodes, out to 25000 km/s".
std::string describe_grid(const Grid& grid, const ModelInfo& model);

}  // namespace affray

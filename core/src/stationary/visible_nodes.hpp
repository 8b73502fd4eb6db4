#pragma once

#include <utility>
#include <vector>

#include "affray/gas.hpp"
#include "affray/geometry.hpp"

namespace affray {

/// A few hundred nodes, each with the volume of gas that it stands for, dimmed by its depth.
std::vector<std::pair<std::size_t, double>> visible_nodes(const Gas& gas, const DepthScale& depth);

}  // namespace affray

#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "affray/gas.hpp"
#include "affray/geometry.hpp"

namespace affray::cmf1d {

/// An N × 1 × 1 spherical grid for all times. Its nodes are evenly spaced in rapidity through the bulk of the mass, and
/// in its logarithm beyond. Each cell has the volume of its node's interpolating tent.
Grid curve_grid(const ModelInfo& model, const DepthScale& depth, std::optional<std::size_t> points);

/// Of the gas at each node.
std::vector<double> node_rapidities(const Gas& gas);

}  // namespace affray::cmf1d

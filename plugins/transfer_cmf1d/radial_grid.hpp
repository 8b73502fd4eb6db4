#pragma once

#include <cstddef>
#include <optional>

#include "affray/geometry.hpp"

namespace affray::cmf1d {

/// An N × 1 × 1 spherical grid that follows the radius and the optical depth. It keeps a spherical `proposed` grid's
/// radii, and a model's jumps if they are few, as edges. With `points`, it has that many nodes, spread likewise.
Grid radial_grid(const ModelInfo& model, const DepthScale& depth, const Grid& proposed,
                 std::optional<std::size_t> points);

}  // namespace affray::cmf1d

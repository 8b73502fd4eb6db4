#pragma once

#include <optional>
#include <string>

#include "affray/grid.hpp"
#include "affray/model.hpp"
#include "manifest/manifest.hpp"

// A resumed run keeps the grid that it began on, even if a geometry's defaults have changed since.
namespace affray {

std::string pack_grid(const Grid& grid);
Grid unpack_grid(std::string bytes);

/// Checkpoints of the first scheme hold no grid. This is theirs, where today's geometry may propose another.
std::optional<Grid> first_schemes_proposal(const Manifest& manifest, const ModelInfo& model);

}  // namespace affray

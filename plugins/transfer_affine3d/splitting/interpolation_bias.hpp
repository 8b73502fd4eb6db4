#pragma once

#include "affray/grid.hpp"
#include "common/arrays.hpp"

// Interpolating linearly between nodes adds h²u″/12 to a smooth field on average, and depositing onto nodes adds as
// much again. Taking that out by hand makes coarse grids several times more accurate.
//
// Tables are [node][bin]. Neighbours count by their share of `opacity`, as they do along a ray, which also keeps
// Σ opacity × u.
namespace affray::affine {

/// The nodal values whose interpolation has the mean of `thermal`; changed by at most 15%, for the sake of jumps.
Table sharpened(const Grid& grid, const Table& thermal, const Table& opacity);

/// Blurs `values` as an interpolation and a deposit would, but damps no pattern by more than half.
void blur(const Grid& grid, const Table& opacity, float* values, Table& scratch);

}  // namespace affray::affine

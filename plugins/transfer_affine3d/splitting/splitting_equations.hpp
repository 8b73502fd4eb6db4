#pragma once

#include <vector>

#include "affray/grid.hpp"
#include "affray/job.hpp"
#include "common/arrays.hpp"
#include "common/options.hpp"

namespace affray::affine {

/// (1 − Λ*α) δ = r for one block of unknowns, [node][bin]: the continuum, or a line with its single bin.
struct SplittingEquations {
  /// Λ* − 1 for each group of similar bins, and the group of each vector of bins.
  std::vector<Table> responses;
  std::vector<std::size_t> group_of_vector;
  /// α = ∂S/∂J, and the share of J that the node does not give back, which is kept apart because it can be tiny.
  Table albedo;
  Table loss;
  /// trapped_redshift() for each node. Empty for a line.
  std::vector<float> redshift;
  /// Other nodes keep δ = r.
  std::vector<bool> scatters;

  /// Replaces r by an approximate δ. It is the same linear map at every call, as the acceleration requires.
  void solve(const Grid& grid, const Options& options, const Ranks& ranks, float* residual) const;
};

}  // namespace affray::affine

#pragma once

#include <vector>

#include "common/options.hpp"
#include "splitting/scattering_problem.hpp"

namespace affray::affine {

struct Convergence {
  bool converged = true;
  std::vector<double> errors;

  /// Takes in another problem as if both had been iterated side by side: each iteration gets the larger error.
  void merge(const Convergence& other);
};

/// How many earlier iterates the acceleration keeps of so many unknowns.
std::size_t acceleration_depth(double unknowns, const Options& options);

/// Improves the `unknowns` of a ScatteringProblem by operator splitting until their estimated error is within the
/// tolerance. The problem is linear, so the thermal light enters only through their `first_residual`.
Convergence iterate(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda, const Options& options,
                    const FloatArray& first_residual, FloatArray& unknowns);

}  // namespace affray::affine

#pragma once

#include <vector>

#include "common/options.hpp"
#include "splitting/scattering_problem.hpp"

namespace affray::affine {

struct Convergence {
  bool converged = true;
  std::vector<double> errors;
};

/// How many earlier iterates the acceleration keeps of so many unknowns.
std::size_t acceleration_depth(double unknowns, const Options& options);

/// Improves `unknowns` by operator splitting until their estimated error is within the tolerance.
Convergence iterate(const Gas& gas, const SpectralGas& spectral, ScatteringProblem& problem, LambdaOperator& lambda,
                    const Options& options, FloatArray& unknowns);

}  // namespace affray::affine

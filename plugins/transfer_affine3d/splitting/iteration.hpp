#pragma once

#include <vector>

#include "affray/job.hpp"
#include "common/options.hpp"
#include "splitting/scattering_problem.hpp"

namespace affray::affine {

/// How many earlier iterates the acceleration keeps of so many unknowns.
std::size_t acceleration_depth(double unknowns, const Options& options);

/// The operator splitting of one solve, which may have several scattering problems. They count as iterated side by
/// side.
class Iteration {
 public:
  Iteration(const Request& request, const Options& options)
      : request_(request), options_(options), saved_(request.checkpoints->take_saved()) {}

  /// Improves the `unknowns` of a ScatteringProblem until their estimated error is within the tolerance. The problem is
  /// linear, so the thermal light enters only through their first residual.
  void solve(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda,
             const std::function<FloatArray()>& first_residual, FloatArray& unknowns);

  bool converged() const { return errors_.empty() || errors_.back() <= options_.tolerance; }
  /// The largest among the problems, at each iteration.
  const std::vector<double>& errors() const { return errors_; }

 private:
  struct State;

  void iterate(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda, const FloatArray& guess,
               State& state);
  /// `state` is null between problems.
  void save_if_due(const State* state);
  void take_in(const std::vector<double>& errors);

  const Request& request_;
  const Options& options_;
  SavedState saved_;
  /// The answers so far, for checkpoints.
  SavedState finished_;
  std::vector<double> errors_;
};

}  // namespace affray::affine

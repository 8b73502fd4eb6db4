#include "splitting/iteration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "affray/log.hpp"
#include "splitting/accelerator.hpp"
#include "splitting/lambda_star.hpp"

namespace affray::affine {
namespace {

/// The equations of each block that scatters, with the block's place among the unknowns.
std::vector<std::pair<std::size_t, SplittingEquations>> split_operator(const Gas& gas, const SpectralGas& spectral,
                                                                       const ScatteringProblem& problem,
                                                                       LambdaOperator& lambda) {
  std::vector<std::pair<std::size_t, SplittingEquations>> blocks;
  if (spectral.continuum_scatters()) {
    blocks.emplace_back(0, continuum_equations(gas, spectral, lambda));
  }
  for (std::size_t line = 0; line < spectral.lines.size(); ++line) {
    if (spectral.lines[line].epsilon < 1) {
      blocks.emplace_back(problem.line_start(line), line_equations(spectral, spectral.lines[line], lambda));
    }
  }
  return blocks;
}

void add(const FloatArray& a, const FloatArray& b, FloatArray& sum) {
  std::transform(a.begin(), a.end(), b.begin(), sum.begin(), std::plus{});
}

}  // namespace

std::size_t acceleration_depth(double unknowns, const Options& options) {
  constexpr double memory_budget = 1e9;
  return options.accelerate
             ? static_cast<std::size_t>(std::clamp(memory_budget / (2 * sizeof(float) * unknowns), 4.0, 25.0))
             : 0;
}

void Convergence::merge(const Convergence& other) {
  converged = converged && other.converged;
  errors.resize(std::max(errors.size(), other.errors.size()), errors.empty() ? 0 : errors.back());
  for (std::size_t i = 0; !other.errors.empty() && i < errors.size(); ++i) {
    errors[i] = std::max(errors[i], other.errors[std::min(i, other.errors.size() - 1)]);
  }
}

Convergence iterate(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda, const Options& options,
                    const FloatArray& first_residual, FloatArray& unknowns) {
  ScatteringProblem problem(gas, spectral);
  std::vector<std::pair<std::size_t, SplittingEquations>> blocks;
  if (options.lambda_operator != OperatorKind::none) {
    blocks = split_operator(gas, spectral, problem, lambda);
  }

  FloatArray step = first_residual;
  FloatArray correction(unknowns.size());
  FloatArray weights = unknowns;
  Accelerator accelerator(acceleration_depth(static_cast<double>(unknowns.size()), options));

  Convergence convergence{false, {}};
  // Progress is counted in the digits gained.
  Progress progress("scattering", -std::log(options.tolerance));
  double best = 1;
  while (!convergence.converged && convergence.errors.size() < options.max_iterations) {
    if (!convergence.errors.empty()) {
      problem.residual(lambda, correction, ScatteringProblem::Sources::omitted, step);
      add(step, first_residual, step);
    }
    for (const auto& [start, equations] : blocks) {
      equations.solve(gas.grid, options, &step[start]);
    }
    problem.extend_to_edges(step);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      weights[i] = std::max(std::abs(unknowns[i] + correction[i]), std::abs(unknowns[i] + correction[i] + step[i]));
    }
    problem.error_weights(weights);
    const double error = accelerator.advance(correction, step, weights);
    if (!std::isfinite(error)) {
      throw std::runtime_error("the scattering iteration diverged; try solver.acceleration: anderson, or a finer grid");
    }
    convergence.errors.push_back(error);
    convergence.converged = error <= options.tolerance;
    log_debug(fmt::format("iteration {}: estimated error {:.2e}", convergence.errors.size(), error));
    const double reached = std::clamp(error, options.tolerance, best);
    progress.advance(std::log(std::exchange(best, reached) / reached));
  }
  add(unknowns, correction, unknowns);
  return convergence;
}

}  // namespace affray::affine

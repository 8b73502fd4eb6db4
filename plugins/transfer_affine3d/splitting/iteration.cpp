#include "splitting/iteration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "affray/archive.hpp"
#include "affray/log.hpp"
#include "affray/toolkit/anderson.hpp"
#include "splitting/lambda_star.hpp"

namespace affray::affine {
namespace {

constexpr const char* unfinished = "splitting/unfinished";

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

struct Iteration::State {
  FloatArray first_residual;
  FloatArray correction;
  toolkit::Anderson<float> anderson;
  std::vector<double> errors;

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& first_residual& correction& anderson& errors;
  }
};

void Iteration::solve(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda,
                      const std::function<FloatArray()>& first_residual, FloatArray& unknowns) {
  const std::string name = "splitting/finished/" + std::to_string(finished_.size());
  const std::size_t depth = acceleration_depth(static_cast<double>(unknowns.size()), options_);
  State state{{}, {}, toolkit::Anderson<float>({.depth = depth}), {}};
  if (const auto answer = saved_.extract(name)) {
    unpack(std::move(answer.mapped()), unknowns, state.errors);
  } else {
    saved_.erase("splitting/current");  // an older layout, whose unfinished iteration starts again
    if (const auto progress = saved_.extract(unfinished)) {
      unpack(std::move(progress.mapped()), state);
    } else {
      state.first_residual = first_residual();
      state.correction.resize(unknowns.size());
    }
    iterate(gas, spectral, lambda, unknowns, state);
    add(unknowns, state.correction, unknowns);
  }
  finished_[name] = request_.ranks->index() == 0 ? pack(unknowns, state.errors) : "";
  take_in(state.errors);
  save_if_due(nullptr);
}

void Iteration::iterate(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda, const FloatArray& guess,
                        State& state) {
  ScatteringProblem problem(gas, spectral);
  std::vector<std::pair<std::size_t, SplittingEquations>> blocks;
  if (options_.lambda_operator != OperatorKind::none) {
    blocks = split_operator(gas, spectral, problem, lambda);
  }
  FloatArray step = state.first_residual;
  FloatArray weights = guess;
  // Progress is counted in the digits gained.
  Progress progress("scattering", -std::log(options_.tolerance));
  for (double best = 1;;) {
    if (!state.errors.empty()) {
      problem.residual(lambda, state.correction, ScatteringProblem::Sources::omitted, step);
      add(step, state.first_residual, step);
    }
    for (const auto& [start, equations] : blocks) {
      equations.solve(gas.grid, options_, *request_.ranks, &step[start]);
    }
    problem.extend_to_edges(step);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const float now = guess[i] + state.correction[i];
      weights[i] = std::max(std::abs(now), std::abs(now + step[i]));
    }
    problem.error_weights(weights);
    const double step_size = state.anderson.advance(state.correction, step, weights);
    auto error = static_cast<float>(state.anderson.amplification() * step_size);
    // A small step need not mean a small error, and the first one cannot tell how slow the slowest mode is.
    if (state.errors.empty() && error > 0) {
      error = std::max(error, 1.0F);
    }
    // The first rank's verdict holds for all, should their arithmetic differ.
    request_.ranks->broadcast({&error, 1}, 0);
    if (!std::isfinite(error)) {
      throw std::runtime_error("the scattering iteration diverged; try solver.acceleration: anderson, or a finer grid");
    }
    state.errors.push_back(error);
    log_debug(fmt::format("iteration {}: estimated error {:.2e}", state.errors.size(), error));
    if (error <= options_.tolerance || state.errors.size() >= options_.max_iterations) {
      return;
    }
    const double reached = std::min<double>(error, best);
    progress.advance(std::log(std::exchange(best, reached) / reached));
    save_if_due(&state);
  }
}

void Iteration::save_if_due(const State* state) {
  // Until a resumed run has caught up, its checkpoint is ahead of it.
  if (!saved_.empty() || !request_.ranks->any(request_.checkpoints->due())) {
    return;
  }
  SavedState pieces;
  if (request_.ranks->index() == 0) {
    pieces = finished_;
    if (state != nullptr) {
      pieces[unfinished] = pack(*state);
    }
  }
  request_.checkpoints->save(std::move(pieces));
}

void Iteration::take_in(const std::vector<double>& errors) {
  errors_.resize(std::max(errors_.size(), errors.size()), errors_.empty() ? 0 : errors_.back());
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    errors_[i] = std::max(errors_[i], errors[std::min(i, errors.size() - 1)]);
  }
}

}  // namespace affray::affine

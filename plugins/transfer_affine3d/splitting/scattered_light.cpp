#include "splitting/scattered_light.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "affray/net_absorption.hpp"
#include "common/parallel.hpp"
#include "common/stencil.hpp"

namespace affray::affine {
namespace {

using Sources = ScatteringProblem::Sources;

FloatArray first_residual(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda,
                          const FloatArray& guess) {
  FloatArray residual;
  ScatteringProblem(gas, spectral).residual(lambda, guess, Sources::included, residual);
  return residual;
}

/// Solves the continuum without the lines on coarse bins, and puts its J into `unknowns`.
void solve_background(Medium& medium, const Segment& segment, const Request& request, const Options& options,
                      Iteration& iteration, FloatArray& unknowns) {
  const Gas& gas = medium.gas();
  const WavelengthBins& coarse = segment.background;
  const Discretisation rules(medium, coarse.step, request, options);
  const SpectralGas spectral(medium, coarse, rules.scattering.unit, {});
  LambdaOperator lambda(medium, rules.rays(gas), rules.wavelengths, *request.ranks);
  FloatArray mean = ScatteringProblem(gas, spectral).first_guess();
  iteration.solve(
      gas, spectral, lambda, [&] { return first_residual(gas, spectral, lambda, mean); }, mean);

  const std::size_t width = segment.bins.count;
  parallel_for(gas.grid.size(), [&](std::size_t node, std::size_t /*thread*/) {
    const float* const from = &mean[node * coarse.count];
    for (std::size_t bin = 0; bin < width; ++bin) {
      const double place = (segment.bins.slice(bin, 1).ln_first - coarse.ln_first) / coarse.step;
      const auto below = static_cast<std::size_t>(place);
      const std::array<float, 4> taps = cubic_taps(static_cast<float>(place - static_cast<double>(below)));
      unknowns[node * width + bin] = std::inner_product(taps.begin(), taps.end(), from + below - 1, 0.0F);
    }
    for (std::size_t line = 0; line < segment.lines.size(); ++line) {
      float& guess = unknowns[gas.grid.size() * (width + line) + node];
      guess = std::max(guess, from[std::lround(coarse.locate(segment.lines[line]->wavelength))]);
    }
  });
}

/// Calls move(whole, part, count) for each stretch of the unknowns that is left without the first `skipped` bins.
template <class Move>
void pair_stretches(const Segment& segment, std::size_t nodes, FloatArray& whole, FloatArray& part, const Move& move) {
  const std::size_t skipped = segment.background_only;
  const std::size_t kept = segment.bins.count - skipped;
  for (std::size_t node = 0; node < nodes; ++node) {
    move(&whole[node * segment.bins.count + skipped], &part[node * kept], kept);
  }
  move(&whole[nodes * segment.bins.count], &part[nodes * kept], nodes * segment.lines.size());
}

/// Photons only redshift, so to the blue of all lines the background is already the answer.
void solve_beyond_background(Medium& medium, const Segment& segment, const SpectralGas& spectral,
                             LambdaOperator& lambda, Iteration& iteration, FloatArray& unknowns) {
  const Gas& gas = medium.gas();
  const std::size_t nodes = gas.grid.size();
  const auto red_part = [&](FloatArray whole) {
    FloatArray part(whole.size() - nodes * segment.background_only);
    pair_stretches(segment, nodes, whole, part,
                   [](float* from, float* to, std::size_t count) { std::copy_n(from, count, to); });
    return part;
  };

  FloatArray part = red_part(unknowns);
  const SpectralGas red(medium,
                        segment.bins.slice(segment.background_only, segment.bins.count - segment.background_only),
                        spectral.unit, segment.lines);
  iteration.solve(
      gas, red, lambda, [&] { return red_part(first_residual(gas, spectral, lambda, unknowns)); }, part);
  pair_stretches(segment, nodes, unknowns, part,
                 [](float* to, float* from, std::size_t count) { std::copy_n(from, count, to); });
}

double longest_side(const Grid& grid, std::size_t node) {
  const std::size_t columns = grid.axes[2].size();
  const std::array<std::size_t, 3> at = {node / columns / grid.axes[1].size(), node / columns % grid.axes[1].size(),
                                         node % columns};
  const auto side = [&](std::size_t axis) {
    const Axis& along = grid.axes[axis];
    const bool is_angle = axis > 0 && grid.coordinates == Coordinates::spherical;
    const double unit = is_angle ? (along.size() > 1 ? grid.axes[0].nodes[at[0]] : 0) : 1;
    return unit * (along.edges[at[axis] + 1] - along.edges[at[axis]]);
  };
  return std::max({side(0), side(1), side(2)});
}

// J − S is a mean around a node. Adding the node's own S keeps the diffusion of opaque gas, but in thin gas, where J
// is far below S, the small difference between the two S would swamp it. There J is averaged by itself.
void deliver_radiation(Medium& medium, const SpectralGas& spectral, const ScatteringProblem& problem,
                       const FloatArray& unknowns, const Table& emissivity, LambdaOperator& lambda) {
  // Up to here averaging J adds under 1% to the diffusion.
  constexpr float thin_cell = 0.1F;
  const std::size_t width = spectral.bins.count;
  const Table extinction = spectral.extinction({0, width});
  Table excess(extinction.rows(), width);
  Table mean(extinction.rows(), width);
  lambda.apply(extinction, emissivity, {&spectral.core, width, 0}, excess);
  lambda.mean_intensity(extinction, emissivity, {&spectral.core, width, 0}, mean);
  parallel_pieces(mean.rows(), 32, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    std::vector<float> thermal(count * width);
    std::vector<float> absorption(count * width);
    std::vector<float> net(count * width);
    medium.thermal_source({first, count}, spectral.bins, thermal);
    for (std::size_t node = 0; node < count; ++node) {
      const auto side = static_cast<float>(longest_side(medium.gas().grid, first + node) / spectral.unit);
      for (std::size_t i = node * width; i < (node + 1) * width; ++i) {
        // J − B in opaque gas. It is taken from the sharpened B, which stands for the true one once it is interpolated.
        const auto if_opaque =
            static_cast<float>(excess[first][i] + problem.source_above(unknowns, Sources::included, first + node,
                                                                       i - node * width, spectral.thermal[first][i]));
        const float opaqueness = std::clamp(extinction[first][i] * side / thin_cell - 1, 0.0F, 1.0F);
        absorption[i] = spectral.absorption[first][i] / static_cast<float>(spectral.unit);
        net[i] = absorption[i] * std::lerp(mean[first][i] - thermal[i], if_opaque, opaqueness);
        mean[first][i] = std::max(0.0F, std::lerp(mean[first][i], thermal[i] + if_opaque, opaqueness));
      }
    }
    deliver_with_net(medium, {{first, count}, spectral.bins, {mean[first], count * width}, absorption}, net);
  });
}

}  // namespace

ScatteredLight::ScatteredLight(Medium& medium, const Segment& segment, const Request& request, const Options& options,
                               Iteration& iteration)
    : rules(medium, segment.bins.step, request, options),
      spectral(medium, segment.bins, rules.scattering.unit, segment.lines) {
  const Gas& gas = medium.gas();
  const ScatteringProblem problem(gas, spectral);
  FloatArray unknowns = problem.first_guess();
  std::optional<LambdaOperator> lambda;
  if (problem.needs_iteration() || request.radiation_field) {
    lambda.emplace(medium, rules.rays(gas), rules.wavelengths, *request.ranks);
  }
  if (segment.background.count > 0 && spectral.continuum_scatters()) {
    solve_background(medium, segment, request, options, iteration, unknowns);
    solve_beyond_background(medium, segment, spectral, *lambda, iteration, unknowns);
  } else if (problem.needs_iteration()) {
    iteration.solve(
        gas, spectral, *lambda, [&] { return first_residual(gas, spectral, *lambda, unknowns); }, unknowns);
  }
  emissivity = Table(gas.grid.size(), segment.bins.count);
  problem.emissivity(unknowns, Sources::included, {0, segment.bins.count}, emissivity);
  if (request.radiation_field) {
    deliver_radiation(medium, spectral, problem, unknowns, emissivity, *lambda);
  }
}

}  // namespace affray::affine

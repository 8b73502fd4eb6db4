#include "gamma_rays.hpp"

#include <functional>

namespace affray::decay {

double least_width(const Grid& grid, std::size_t node) {
  const auto width = [&](std::size_t axis, std::size_t cell) {
    return grid.axes[axis].edges[cell + 1] - grid.axes[axis].edges[cell];
  };
  const std::size_t rows = grid.axes[1].size();
  const std::size_t columns = grid.axes[2].size();
  const std::size_t i = node / (rows * columns);
  const std::size_t j = node / columns % rows;
  const std::size_t k = node % columns;
  if (grid.coordinates == Coordinates::cartesian) {
    return std::min({width(0, i), width(1, j), width(2, k)});
  }
  const double radius = middle(grid.axes[0], i);
  return std::min({width(0, i), radius * width(1, j), radius * std::sin(middle(grid.axes[1], j)) * width(2, k)});
}

namespace {

/// Whether so little leaves the cells in which it is made that no transport is needed.
bool is_trapped(const Gas& gas, const GammaProblem& problem) {
  constexpr double negligible_leak = 1e-5;
  double emitted = 0;
  double leaking = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    if (const double power = problem.emission[node] * gas.volume[node]; power > 0) {
      emitted += power;
      // A quarter of what is made within a free path of each of the six faces.
      leaking += power * std::min(1.0, 1.5 / (problem.extinction[node] * least_width(gas.grid, node)));
    }
  }
  return leaking <= negligible_leak * emitted;
}

std::vector<double> gamma_field(const GammaProblem& problem) {
  if (problem.grid.coordinates == Coordinates::spherical) {
    return gamma_field_spherical(problem);
  }
  return problem.core_radius == 0 && has_equal_cells(problem.grid) ? gamma_field_in_equal_cells(problem)
                                                                   : gamma_field_cartesian(problem);
}

}  // namespace

std::vector<double> absorb_gamma_rays(const Gas& gas, double opacity, const std::vector<double>& emission) {
  std::vector<double> extinction(gas.grid.size());
  std::ranges::transform(gas.density, extinction.begin(), [&](double density) { return opacity * density; });
  const GammaProblem problem{gas.grid, gas.model.core_radius, extinction, emission};
  if (is_trapped(gas, problem)) {
    return emission;
  }
  std::vector<double> absorbed = gamma_field(problem);
  std::ranges::transform(absorbed, extinction, absorbed.begin(), std::multiplies());
  return absorbed;
}

}  // namespace affray::decay

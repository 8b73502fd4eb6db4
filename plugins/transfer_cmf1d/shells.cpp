#include "shells.hpp"

#include <algorithm>
#include <numeric>

namespace affray::cmf1d {

Shells Shells::of(const Gas& gas) {
  Shells shells{gas.grid.axes[0].edges, gas.grid.axes[0].nodes, {}, gas.beta_per_radius()};
  shells.cells.resize(shells.count());
  std::iota(shells.cells.begin(), shells.cells.end(), 0);
  return shells;
}

Shells Shells::resolving(const std::vector<RedistributedLine>& lines) const {
  constexpr double thin = 0.02;
  constexpr double largest_growth = 0.2;  // of ln τ across a shell
  Shells finer{{surface()}, {}, {}, beta_per_radius};
  double above = thin;
  for (std::size_t shell = count(); shell-- > 0;) {
    double extinction = 0;
    for (const RedistributedLine& line : lines) {
      extinction = std::max<double>(extinction, line.epsilon < 1 ? line.extinction[cells[shell]] : 0);
    }
    // Thinner shells than this would be lost to rounding.
    above = std::max(above, 1e-12 * edges[shell + 1] * extinction);
    const double growth = std::log1p(extinction * width(shell) / above);
    const int parts = std::max(1.0, std::round(growth / largest_growth));
    for (int part = 1; part <= parts; ++part) {
      const double edge =
          part == parts ? edges[shell] : edges[shell + 1] - above * std::expm1(growth * part / parts) / extinction;
      finer.nodes.push_back(parts == 1 ? nodes[shell] : (edge + finer.edges.back()) / 2);
      finer.edges.push_back(edge);
      finer.cells.push_back(cells[shell]);
    }
    above += extinction * width(shell);
  }
  std::ranges::reverse(finer.edges);
  std::ranges::reverse(finer.nodes);
  std::ranges::reverse(finer.cells);
  return finer;
}

}  // namespace affray::cmf1d

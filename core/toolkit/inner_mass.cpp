#include "affray/toolkit/inner_mass.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace affray::toolkit {
namespace {

/// The cubes of the radii between which a cell lies. A Cartesian one counts as a shell of its own width.
struct RadialExtent {
  double inner;
  double outer;

  double part_within(double cubed_radius) const {
    return std::clamp((cubed_radius - inner) / (outer - inner), 0.0, 1.0);
  }
};

RadialExtent radial_extent(const Grid& grid, std::size_t node) {
  const auto cube = [](double radius) { return radius * radius * radius; };
  if (grid.coordinates == Coordinates::spherical) {
    const std::size_t shell = node / (grid.axes[1].size() * grid.axes[2].size());
    return {cube(grid.axes[0].edges[shell]), cube(grid.axes[0].edges[shell + 1])};
  }
  const double radius = norm(grid.position(node));
  const double half_width = std::cbrt(grid.volume(node)) / 2;
  return {cube(std::max(radius - half_width, 0.0)), cube(radius + half_width)};
}

}  // namespace

double gas_mass(const Gas& gas) {
  return std::inner_product(gas.density.begin(), gas.density.end(), gas.volume.begin(), 0.0);
}

void heat_inner_mass(const Gas& gas, double fraction, double total, std::span<double> power) {
  std::vector<RadialExtent> extents(power.size());
  for (std::size_t node = 0; node < extents.size(); ++node) {
    extents[node] = radial_extent(gas.grid, node);
  }
  const auto mass_within = [&](double cubed_radius) {
    double mass = 0;
    for (std::size_t node = 0; node < extents.size(); ++node) {
      mass += gas.density[node] * gas.volume[node] * extents[node].part_within(cubed_radius);
    }
    return mass;
  };
  const double wanted = fraction * gas_mass(gas);
  double below = 0;
  double above = std::ranges::max(extents, {}, &RadialExtent::outer).outer;
  for (int halving = 0; halving < 100 && fraction < 1 && above - below > 1e-9 * above; ++halving) {
    const double middle = std::midpoint(below, above);
    (mass_within(middle) < wanted ? below : above) = middle;
  }
  if (const double mass = mass_within(above); mass > 0) {
    for (std::size_t node = 0; node < extents.size(); ++node) {
      power[node] += total / mass * gas.density[node] * extents[node].part_within(above);
    }
  }
}

}  // namespace affray::toolkit

#include "curve_grid.hpp"

#include <algorithm>
#include <cmath>

namespace affray::cmf1d {
namespace {

constexpr std::size_t default_curve_points = 65;

/// The radius that holds half of ∫χ dV, which is half of the mass at a constant κ. Without a grey estimate it is the
/// surface.
double half_mass_radius(const ModelInfo& model, const DepthScale& depth) {
  constexpr std::size_t layers = 1024;
  const double width = model.gas_radius / layers;
  std::vector<double> within{0};
  for (std::size_t layer = 0; layer < layers; ++layer) {
    const double tau = depth.mean_depth_at(layer * width) - depth.mean_depth_at((layer + 1) * width);
    within.push_back(within.back() + (layer + 0.5) * (layer + 0.5) * tau);
  }
  return (std::ranges::upper_bound(within, within.back() / 2) - within.begin() - 0.5) * width;
}

/// Splits the volume between two nodes as weights that are linear in r² do.
double edge_between(double inner, double outer) {
  const double x = inner / outer;
  return outer * std::cbrt(0.4 * (1 + x + x * x + x * x * x + x * x * x * x) / (1 + x));
}

}  // namespace

Grid curve_grid(const ModelInfo& model, const DepthScale& depth, std::optional<std::size_t> points) {
  const double light_radius = cgs::speed_of_light * model.time;
  const double surface = std::atanh(model.gas_radius / light_radius);
  // The narrowest shell sets the width of a bin, so a compact core is followed only so far.
  const double bulk = surface * std::max(1.5 * half_mass_radius(model, depth) / model.gas_radius, 0.05);
  const std::size_t shells = points.value_or(default_curve_points) - 1;
  Axis axis{{0}, {0}};
  for (std::size_t node = 1; node <= shells; ++node) {
    const double rapidity = bulk * std::sinh(std::asinh(surface / bulk) * node / shells);
    const double radius = node == shells ? model.gas_radius : light_radius * std::tanh(rapidity);
    axis.edges.push_back(edge_between(axis.nodes.back(), radius));
    axis.nodes.push_back(radius);
  }
  axis.edges.push_back(model.gas_radius);
  return {Coordinates::spherical, {axis, Axis::centred(0, pi, 1), Axis::centred(0, 2 * pi, 1)}};
}

std::vector<double> node_rapidities(const Gas& gas) {
  std::vector<double> rapidities;
  for (const double radius : gas.grid.axes[0].nodes) {
    rapidities.push_back(std::atanh(radius * gas.beta_per_radius()));
  }
  return rapidities;
}

}  // namespace affray::cmf1d

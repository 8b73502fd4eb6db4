#include "diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "resistivity.hpp"

namespace affray::equilibrium {
namespace {

/// The flux over J where light leaves the grid: between a half for a plane surface, and one for a point source.
constexpr double outward_flux_ratio = 0.7;
/// Marshak's condition: the flux from a black surface is (B − J)/2.
constexpr double core_flux_ratio = 0.5;

/// x/(eˣ − 1). With it the flux through a face is exact for a steady drift and diffusion (Scharfetter and Gummel).
double bernoulli(double x) { return std::abs(x) < 1e-8 ? 1 : x / std::expm1(std::min(x, 100.0)); }

}  // namespace

Diffusion::Diffusion(const Gas& gas, const Cells& cells, std::span<const double> extinction,
                     std::span<const double> loss)
    : gas_(gas), network_(gas.grid.size()), from_core_(gas.grid.size()), to_outside_(gas.grid.size()) {
  const std::vector<double> resistivity = resistivities(gas, cells, extinction);
  const auto resistance = [&](std::size_t node, double distance) { return distance * resistivity[node]; };
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    network_.leak(
        node, gas.volume[node] > 0 ? gas.volume[node] * (gas.beta_per_radius() + (loss.empty() ? 0 : loss[node])) : 1);
  }
  for (const Face& face : cells.faces) {
    if (gas.volume[face.from] > 0 && gas.volume[face.to] > 0) {
      const double across = resistance(face.from, face.from_distance) + resistance(face.to, face.to_distance);
      network_.flow(face.from, face.to, face.area / across * bernoulli(-face.beta * across));
      network_.flow(face.to, face.from, face.area / across * bernoulli(face.beta * across));
    }
  }
  for (const Opening& core : cells.to_core) {
    const double conductance = core.area / (1 / core_flux_ratio + resistance(core.node, core.distance));
    network_.leak(core.node, conductance);
    from_core_[core.node] += conductance + core.area * core.beta;
  }
  for (const Opening& edge : cells.to_outside) {
    const double flow = edge.area * (edge.beta + 1 / (1 / outward_flux_ratio + resistance(edge.node, edge.distance)));
    network_.leak(edge.node, flow);
    to_outside_[edge.node] += flow;
  }
  network_.finish();
}

Diffusion::Field Diffusion::solve(std::span<const double> heating, double core_intensity) const {
  std::vector<double> supply(from_core_.size());
  for (std::size_t node = 0; node < supply.size(); ++node) {
    supply[node] =
        core_intensity * from_core_[node] + (heating.empty() ? 0 : heating[node] * gas_.volume[node] / (4 * pi));
  }
  Field field{network_.solve(supply)};
  field.luminosity =
      4 * pi * std::inner_product(to_outside_.begin(), to_outside_.end(), field.mean_intensity.begin(), 0.0);
  return field;
}

}  // namespace affray::equilibrium

#include "cells.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace affray::equilibrium {
namespace {

double extent(const Axis& axis, std::size_t cell) { return axis.edges[cell + 1] - axis.edges[cell]; }

}  // namespace

Cells::Cells(const Gas& gas) : radius(gas.grid.size()), width(gas.grid.size()) {
  const std::size_t rows = gas.grid.axes[1].size();
  const std::size_t columns = gas.grid.axes[2].size();
  const bool cartesian = gas.grid.coordinates == Coordinates::cartesian;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    const std::array index{node / (rows * columns), node / columns % rows, node % columns};
    cartesian ? add_cartesian(gas, node, index) : add_spherical(gas, node, index);
  }
  if (cartesian && gas.model.core_radius > 0) {
    share_core_among_cubes(gas);
  }
  plan_loans(gas);
}

void Cells::add_cartesian(const Gas& gas, std::size_t node, const std::array<std::size_t, 3>& index) {
  const Vec3 position = gas.grid.position(node);
  const double volume = gas.grid.volume(node);
  width[node] = std::cbrt(volume);
  radius[node] = std::max(norm(position), width[node] / 2);
  std::size_t stride = gas.grid.size();
  for (std::size_t a = 0; a < 3; ++a) {
    const Axis& axis = gas.grid.axes[a];
    const std::size_t i = index[a];
    const double half = extent(axis, i) / 2;
    const double area = volume / extent(axis, i);
    stride /= axis.size();
    if (i + 1 < axis.size()) {
      faces.push_back(
          {node, node + stride, area, half, extent(axis, i + 1) / 2, axis.edges[i + 1] * gas.beta_per_radius()});
    }
    if (i == 0 || i + 1 == axis.size()) {
      const double slant = std::max(std::abs(position[a]), half) / radius[node];
      // As at any surface among cubes, the node loses its light at once.
      to_outside.push_back({node, area * slant, 0, radius[node] * gas.beta_per_radius()});
    }
  }
}

void Cells::add_spherical(const Gas& gas, std::size_t node, const std::array<std::size_t, 3>& index) {
  const auto& [radial, polar, azimuthal] = gas.grid.axes;
  const auto [i, j, k] = index;
  const double inner = radial.edges[i];
  const double outer = radial.edges[i + 1];
  const double r = radius[node] = middle(radial, i);
  width[node] = extent(radial, i);
  const double half = width[node] / 2;
  const double solid_angle = (std::cos(polar.edges[j]) - std::cos(polar.edges[j + 1])) * extent(azimuthal, k);
  if (i == 0 && gas.model.core_radius > 0) {
    to_core.push_back({node, solid_angle * inner * inner, half, inner * gas.beta_per_radius()});
  }
  if (i + 1 < radial.size()) {
    faces.push_back({node, gas.grid.node(i + 1, j, k), solid_angle * outer * outer, half, extent(radial, i + 1) / 2,
                     outer * gas.beta_per_radius()});
  } else {
    to_outside.push_back({node, solid_angle * outer * outer, half, outer * gas.beta_per_radius()});
  }
  if (j + 1 < polar.size()) {
    faces.push_back({node, gas.grid.node(i, j + 1, k),
                     2 * half * r * std::sin(polar.edges[j + 1]) * extent(azimuthal, k), r * extent(polar, j) / 2,
                     r * extent(polar, j + 1) / 2});
  }
  if (azimuthal.size() > 1) {
    const std::size_t next = (k + 1) % azimuthal.size();
    const double ring = r * std::sin(middle(polar, j));
    faces.push_back({node, gas.grid.node(i, j, next), 2 * half * r * extent(polar, j), ring * extent(azimuthal, k) / 2,
                     ring * extent(azimuthal, next) / 2});
  }
}

/// The cells that the core's surface cuts or nearly touches divide its area by their volumes.
void Cells::share_core_among_cubes(const Gas& gas) {
  const double core = gas.model.core_radius;
  double volume = 0;
  for (std::size_t node = 0; node < radius.size(); ++node) {
    if (gas.volume[node] > 0 && radius[node] < core + 0.9 * std::cbrt(gas.grid.volume(node))) {
      to_core.push_back({node, gas.volume[node], std::max(radius[node] - core, 0.0), core * gas.beta_per_radius()});
      volume += gas.volume[node];
    }
  }
  for (Opening& opening : to_core) {
    opening.area *= 4 * pi * core * core / volume;
  }
}

void Cells::plan_loans(const Gas& gas) {
  constexpr std::size_t unreached = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> steps_from_gas(radius.size());
  for (std::size_t node = 0; node < radius.size(); ++node) {
    steps_from_gas[node] = holds_gas(gas, node) ? 0 : unreached;
  }
  std::vector<double> lenders(radius.size());
  for (std::size_t step = 0, known = unreached; loans_.size() != known; ++step) {
    known = loans_.size();
    for (const Face& face : faces) {
      for (const auto& [from, to] : {std::pair{face.from, face.to}, {face.to, face.from}}) {
        if (steps_from_gas[from] == step && steps_from_gas[to] > step) {
          steps_from_gas[to] = step + 1;
          loans_.push_back({to, from, 1});
          ++lenders[to];
        }
      }
    }
  }
  for (Loan& loan : loans_) {
    loan.share /= lenders[loan.to];
  }
}

void Cells::extend_from_gas(std::span<double> values) const {
  for (const Loan& loan : loans_) {
    values[loan.to] = 0;
  }
  for (const Loan& loan : loans_) {
    values[loan.to] += loan.share * values[loan.from];
  }
}

}  // namespace affray::equilibrium

#include "affray/grid.hpp"

#include <stdexcept>
#include <utility>

#include "grid/box.hpp"

namespace affray {

Axis Axis::centred(double from, double to, std::size_t count) {
  if (count == 0) {
    throw std::invalid_argument("an axis needs at least one cell");
  }
  // In this form an axis from -a to a is its own mirror image, bit for bit.
  const auto at = [&](double index) { return from * ((count - index) / count) + to * (index / count); };
  Axis axis;
  for (std::size_t i = 0; i < count; ++i) {
    axis.edges.push_back(at(i));
    axis.nodes.push_back(at(i + 0.5));
  }
  axis.edges.push_back(to);
  return axis;
}

Axis Axis::through(std::vector<double> nodes) {
  if (nodes.size() < 2) {
    throw std::invalid_argument("an axis through its end points needs at least two nodes");
  }
  std::vector<double> edges{nodes.front()};
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    edges.push_back((nodes[i - 1] + nodes[i]) / 2);
  }
  edges.push_back(nodes.back());
  return {std::move(nodes), std::move(edges)};
}

Vec3 Grid::position(std::size_t node) const {
  const auto [i, j, k] = node_indices(*this, node);
  if (coordinates == Coordinates::cartesian) {
    return {axes[0].nodes[i], axes[1].nodes[j], axes[2].nodes[k]};
  }
  return axes[0].nodes[i] * unit_vector(axes[1].nodes[j], axes[2].nodes[k]);
}

double Grid::volume(std::size_t node) const { return box_volume(cell_box(*this, node), coordinates); }

}  // namespace affray

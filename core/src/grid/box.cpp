#include "grid/box.hpp"

#include <algorithm>
#include <cmath>

#include "affray/physics.hpp"

namespace affray {
namespace {

/// The volume of the unit ball beyond a corner in the first octant. By the divergence theorem it is a third of the
/// curved face less each flat face times its offset; the curved face follows from the Gauss-Bonnet theorem.
double ball_beyond(const Vec3& corner) {
  const double slack = 1 - dot(corner, corner);
  if (slack <= 0) {
    return 0;
  }
  const auto reach = [&](double offset) { return std::sqrt(slack + offset * offset); };
  const Vec3 tip{reach(corner.x), reach(corner.y), reach(corner.z)};
  double curved_face = -pi;
  double flat_faces = 0;
  for (std::size_t a = 0; a < 3; ++a) {
    const std::size_t b = (a + 1) % 3;
    const std::size_t c = (a + 2) % 3;
    const double arc = std::atan2(tip[b] * tip[c] - corner[b] * corner[c], corner[b] * tip[b] + corner[c] * tip[c]);
    curved_face += std::atan2(tip[a], corner[b] * corner[c]) - corner[a] * arc;
    const double sector = (1 - corner[a] * corner[a]) * arc / 2;
    flat_faces += corner[a] * (sector - (corner[b] * tip[c] + corner[c] * tip[b]) / 2 + corner[b] * corner[c]);
  }
  return (curved_face - flat_faces) / 3;
}

/// An interval, mirrored onto the positive axis, as a weighted sum of half lines.
struct HalfLines {
  HalfLines(double low, double high) {
    if (low >= 0) {
      terms = {{{low, 1}, {high, -1}}};
    } else if (high <= 0) {
      terms = {{{-high, 1}, {-low, -1}}};
    } else {
      terms = {{{0, 2}, {-low, -1}, {high, -1}}};
    }
  }

  struct Term {
    double start;
    double weight;
  };
  std::array<Term, 3> terms{};
};

double cartesian_volume_within(const Box& box, double radius) {
  const double whole = box_volume(box, Coordinates::cartesian);
  if (radius >= norm(furthest_point(box))) {
    return whole;
  }
  if (radius <= norm(nearest_point(box))) {
    return 0;
  }
  const auto along = [&](std::size_t axis) { return HalfLines(box.low[axis] / radius, box.high[axis] / radius).terms; };
  double sum = 0;
  for (const auto& x : along(0)) {
    for (const auto& y : along(1)) {
      for (const auto& z : along(2)) {
        const double weight = x.weight * y.weight * z.weight;
        sum += weight != 0 ? weight * ball_beyond({x.start, y.start, z.start}) : 0;
      }
    }
  }
  return std::clamp(sum * radius * radius * radius, 0.0, whole);
}

}  // namespace

std::array<std::size_t, 3> node_indices(const Grid& grid, std::size_t node) {
  const std::size_t row = node / grid.axes[2].size();
  return {row / grid.axes[1].size(), row % grid.axes[1].size(), node % grid.axes[2].size()};
}

Box cell_box(const Grid& grid, std::size_t node) {
  const auto index = node_indices(grid, node);
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    box.low[axis] = grid.axes[axis].edges[index[axis]];
    box.high[axis] = grid.axes[axis].edges[index[axis] + 1];
  }
  return box;
}

double box_volume(const Box& box, Coordinates coordinates) {
  if (coordinates == Coordinates::cartesian) {
    return box.width(0) * box.width(1) * box.width(2);
  }
  // Factored, so that thin shells keep their digits.
  const double mean_square = (box.low[0] * box.low[0] + box.low[0] * box.high[0] + box.high[0] * box.high[0]) / 3;
  return mean_square * box.width(0) * 2 * std::sin(box.middle(1)) * std::sin(box.width(1) / 2) * box.width(2);
}

Vec3 nearest_point(const Box& box) {
  const auto along = [&](std::size_t axis) { return std::clamp(0.0, box.low[axis], box.high[axis]); };
  return {along(0), along(1), along(2)};
}

Vec3 furthest_point(const Box& box) {
  const auto along = [&](std::size_t axis) { return box.middle(axis) < 0 ? box.low[axis] : box.high[axis]; };
  return {along(0), along(1), along(2)};
}

double volume_within(const Box& box, Coordinates coordinates, double radius) {
  if (coordinates == Coordinates::cartesian) {
    return cartesian_volume_within(box, radius);
  }
  Box inside = box;
  inside.high[0] = std::clamp(radius, box.low[0], box.high[0]);
  return box_volume(inside, coordinates);
}

}  // namespace affray

#include "mesh.hpp"

#include <algorithm>

#include "affray/grid.hpp"
#include "affray/physics.hpp"

namespace affray::model_file {
namespace {

/// The leading axes that are velocities; the rest are angles.
std::size_t velocity_axes(Mesh::Shape shape) {
  return shape == Mesh::Shape::cartesian ? 3 : (shape == Mesh::Shape::cylindrical ? 2 : 1);
}

double cubed(double x) { return x * x * x; }

}  // namespace

std::vector<double> even_edges(double from, double to, std::size_t cells) {
  return Axis::centred(from, to, cells).edges;
}

Mesh Mesh::shells(std::vector<double> edges) { return {Shape::spherical, {std::move(edges), {0, pi}, {0, 2 * pi}}}; }

Mesh Mesh::cube(double half_side, const std::array<std::size_t, 3>& counts) {
  const auto along = [&](std::size_t axis) { return even_edges(-half_side, half_side, counts[axis]); };
  return {Shape::cartesian, {along(0), along(1), along(2)}};
}

Mesh Mesh::rings(std::vector<double> radial_edges, std::vector<double> axial_edges) {
  return {Shape::cylindrical, {std::move(radial_edges), std::move(axial_edges), {0, 2 * pi}}};
}

std::size_t Mesh::cube_side() const {
  const std::size_t side = count(0);
  return shape == Shape::cartesian && edges == cube(extent(), {side, side, side}).edges ? side : 0;
}

void Mesh::snap_to_cube() {
  const double half_side = extent();
  const std::vector<double> even = even_edges(-half_side, half_side, count(0));
  const auto near = [&](double a, double b) { return std::abs(a - b) < 2e-4 * half_side; };
  const auto is_even = [&](const std::vector<double>& axis) { return std::ranges::equal(axis, even, near); };
  if (shape == Shape::cartesian && std::ranges::all_of(edges, is_even)) {
    edges.fill(even);
  }
}

double Mesh::extent() const {
  double largest = 0;
  for (std::size_t axis = 0; axis < velocity_axes(shape); ++axis) {
    largest = std::max({largest, -edges[axis].front(), edges[axis].back()});
  }
  return largest;
}

std::array<std::size_t, 3> Mesh::indices(std::size_t cell) const {
  if (first_axis_fastest) {
    return {cell % count(0), cell / count(0) % count(1), cell / count(0) / count(1)};
  }
  return {cell / count(2) / count(1), cell / count(2) % count(1), cell % count(2)};
}

std::optional<std::size_t> Mesh::cell_at(const Vec3& velocity) const {
  std::array<double, 3> point{velocity.x, velocity.y, velocity.z};
  if (shape != Shape::cartesian) {
    const double off_axis = std::sqrt(velocity.x * velocity.x + velocity.y * velocity.y);
    const double azimuth = count(2) > 1 ? std::atan2(velocity.y, velocity.x) : 0;
    point = {off_axis, velocity.z, azimuth < 0 ? azimuth + 2 * pi : azimuth};
    if (shape == Shape::spherical) {
      point[0] = norm(velocity);
      point[1] = count(1) > 1 ? std::atan2(off_axis, velocity.z) : 0;
    }
  }
  std::array<std::size_t, 3> index{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::vector<double>& along = edges[axis];
    if (!(point[axis] >= along.front() && point[axis] <= along.back())) {
      return std::nullopt;
    }
    index[axis] = std::upper_bound(along.begin() + 1, along.end() - 1, point[axis]) - along.begin() - 1;
  }
  return first_axis_fastest ? (index[2] * count(1) + index[1]) * count(0) + index[0]
                            : (index[0] * count(1) + index[1]) * count(2) + index[2];
}

double Mesh::volume(std::size_t cell) const {
  const auto index = indices(cell);
  const auto low = [&](std::size_t axis) { return edges[axis][index[axis]]; };
  const auto high = [&](std::size_t axis) { return edges[axis][index[axis] + 1]; };
  const auto width = [&](std::size_t axis) { return high(axis) - low(axis); };
  if (shape == Shape::spherical) {
    return (cubed(high(0)) - cubed(low(0))) / 3 * (std::cos(low(1)) - std::cos(high(1))) * width(2);
  }
  return width(0) * width(1) * width(2) * (shape == Shape::cylindrical ? (low(0) + high(0)) / 2 : 1);
}

std::array<double, 2> Mesh::speed_range(std::size_t cell) const {
  const auto index = indices(cell);
  double least = 0;
  double greatest = 0;
  for (std::size_t axis = 0; axis < velocity_axes(shape); ++axis) {
    const double low = edges[axis][index[axis]];
    const double high = edges[axis][index[axis] + 1];
    least += std::pow(std::clamp(0.0, low, high), 2);
    greatest += std::max(low * low, high * high);
  }
  return {std::sqrt(least), std::sqrt(greatest)};
}

double Mesh::share_between(std::size_t cell, double slowest, double fastest) const {
  const auto [least, greatest] = speed_range(cell);
  if (least >= slowest && greatest <= fastest) {
    return 1;
  }
  if (greatest <= slowest || least >= fastest) {
    return 0;
  }
  if (shape == Shape::spherical) {
    return (cubed(std::min(greatest, fastest)) - cubed(std::max(least, slowest))) / (cubed(greatest) - cubed(least));
  }
  // Sum columns along z, whose lengths between the two spheres are exact.
  constexpr std::size_t steps = 16;
  const auto index = indices(cell);
  const auto across = [&](std::size_t axis, std::size_t step, std::size_t of) {
    return std::lerp(edges[axis][index[axis]], edges[axis][index[axis] + 1], (step + 0.5) / of);
  };
  const bool cartesian = shape == Shape::cartesian;
  const std::size_t z_axis = cartesian ? 2 : 1;
  const double bottom = edges[z_axis][index[z_axis]];
  const double top = edges[z_axis][index[z_axis] + 1];
  double inside = 0;
  double whole = 0;
  for (std::size_t column = 0; column < steps * steps; ++column) {
    const double off_axis = cartesian ? std::hypot(across(0, column / steps, steps), across(1, column % steps, steps))
                                      : across(0, column, steps * steps);
    const auto length_within = [&](double speed) {
      const double reach = std::sqrt(std::max(0.0, speed * speed - off_axis * off_axis));
      return std::max(0.0, std::min(top, reach) - std::max(bottom, -reach));
    };
    const double area = cartesian ? 1 : off_axis;
    inside += area * (length_within(fastest) - length_within(slowest));
    whole += area * (top - bottom);
  }
  return inside / whole;
}

}  // namespace affray::model_file

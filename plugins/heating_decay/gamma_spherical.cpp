// Every cell looks out along rays of its own, since the cells of a spherical grid differ too much in size to share any.
#include <algorithm>

#include "affray/physics.hpp"
#include "gamma_rays.hpp"

namespace affray::decay {
namespace {

constexpr double negligible_transmission = 1e-8;

/// A straight ray. Distances along it count from `nearest`, its point closest to the centre.
class Sight {
 public:
  Sight(const GammaProblem& problem, const Vec3& from, const Vec3& direction, double widest_turn)
      : problem_(problem),
        direction_(direction),
        at_(dot(from, direction)),
        nearest_(from - at_ * direction),
        impact_(norm(nearest_)),
        widest_turn_(widest_turn) {}

  /// Takes the start of the ray in its own cell, which in opaque gas gives all the light. `length` must stay within it.
  void leave(std::size_t node, double length) {
    cross(node, length);
    at_ += length;
  }

  /// The intensity, times 4π, that arrives along the ray at its start, which lies in `shell`.
  double gather(std::size_t shell) {
    const std::vector<double>& edges = problem_.grid.axes[0].edges;
    while (at_ < 0 && edges[shell] > impact_) {
      advance(shell, -half_chord(edges[shell]));
      if (shell == 0) {
        return intensity_;
      }
      --shell;
    }
    for (; shell + 1 < edges.size() && transmission_ > negligible_transmission; ++shell) {
      advance(shell, half_chord(edges[shell + 1]));
    }
    return intensity_;
  }

 private:
  double half_chord(double radius) const { return std::sqrt(std::max((radius - impact_) * (radius + impact_), 0.0)); }

  void cross(std::size_t node, double length) {
    const Crossing crossing(problem_, node, length);
    intensity_ += transmission_ * crossing.emitted;
    transmission_ *= crossing.transmission;
  }

  /// Goes through one shell, in pieces that are short beside its cells.
  void advance(std::size_t shell, double to) {
    const double radius = problem_.grid.axes[0].edges[shell + 1];
    const int pieces = 1 + static_cast<int>(std::max(to - at_, 0.0) / (radius * widest_turn_));
    const double length = std::max(to - at_, 0.0) / pieces;
    for (int i = 0; i < pieces && transmission_ > negligible_transmission; ++i) {
      cross(node_at(shell, at_ + (i + 0.5) * length), length);
    }
    at_ = to;
  }

  std::size_t node_at(std::size_t shell, double distance) const {
    const Grid& grid = problem_.grid;
    const Vec3 point = nearest_ + distance * direction_;
    const double theta = grid.axes[1].size() > 1 ? std::acos(std::clamp(point.z / norm(point), -1.0, 1.0)) : 0;
    const double phi = grid.axes[2].size() > 1 ? pi + std::atan2(-point.y, -point.x) : 0;
    return grid.node(shell, cell_along(grid.axes[1], theta), cell_along(grid.axes[2], phi));
  }

  const GammaProblem& problem_;
  Vec3 direction_;
  double at_;
  Vec3 nearest_;
  double impact_;
  double widest_turn_;
  double intensity_ = 0;
  double transmission_ = 1;
};

/// Rays lie on cones about the radius, evenly in angle, which crowds them on the centre where most sources are. All
/// cells use the same cones, so their errors vary smoothly.
double field_in_cell(const GammaProblem& problem, std::size_t i, std::size_t j, std::size_t k) {
  const auto& axes = problem.grid.axes;
  const bool one_dimensional = axes[1].size() * axes[2].size() == 1;
  const int cones = one_dimensional ? 256 : 32;
  const int rays_per_cone = one_dimensional ? 1 : 4;
  const double widest_turn = std::min(pi / axes[1].size(), 2 * pi / axes[2].size());

  const double theta = middle(axes[1], j);
  const double phi = middle(axes[2], k);
  const Vec3 outward = unit_vector(theta, phi);
  const Vec3 south = unit_vector(theta + pi / 2, phi);
  const Vec3 east = cross(outward, south);
  const std::size_t node = problem.grid.node(i, j, k);
  const double own_length = least_width(problem.grid, node) / 2;
  double sum = 0;
  for (int cone = 0; cone < cones; ++cone) {
    const double share = (std::cos(pi * cone / cones) - std::cos(pi * (cone + 1) / cones)) / (2 * rays_per_cone);
    for (int ray = 0; ray < rays_per_cone; ++ray) {
      // Neighbouring cones are staggered.
      const Vec3 local = unit_vector(pi * (cone + 0.5) / cones, 2 * pi * (ray + 0.382 * cone) / rays_per_cone);
      const Vec3 direction = local.x * south + local.y * east + local.z * outward;
      Sight sight(problem, middle(axes[0], i) * outward, direction, widest_turn);
      sight.leave(node, own_length);
      sum += share * sight.gather(i);
    }
  }
  return sum;
}

}  // namespace

std::vector<double> gamma_field_spherical(const GammaProblem& problem) {
  const std::size_t columns = problem.grid.axes[2].size();
  const std::size_t rows = problem.grid.axes[1].size();
  std::vector<double> field(problem.grid.size());
#pragma omp parallel for schedule(dynamic, 16)
  for (std::size_t node = 0; node < field.size(); ++node) {
    if (problem.extinction[node] > 0) {
      field[node] = field_in_cell(problem, node / (rows * columns), node / columns % rows, node % columns);
    }
  }
  return field;
}

}  // namespace affray::decay

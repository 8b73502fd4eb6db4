// Bundles of parallel lines cross the whole grid, so the work grows only as the number of cells. Each line is
// followed alone, which allows for a core and for unequal cells.
#include <algorithm>
#include <array>
#include <limits>

#include "affray/physics.hpp"
#include "gamma_rays.hpp"

namespace affray::decay {
namespace {

/// Each is followed both ways.
constexpr int bundles = 160;
/// In cells. Below 1/√2, every bundle meets every cell.
constexpr double line_spacing = 0.7;
constexpr double most_lines_across = 1000;
constexpr double infinity = std::numeric_limits<double>::infinity();

struct Line {
  Vec3 origin;  ///< the point nearest to the centre
  Vec3 direction;
};

class Bundle {
 public:
  explicit Bundle(const GammaProblem& problem)
      : problem_(problem), axes_(problem.grid.axes), light_(problem.grid.size()), path_(problem.grid.size()) {
    double squared_reach = 0;
    for (const Axis& axis : axes_) {
      squared_reach += std::pow(std::max(-axis.edges.front(), axis.edges.back()), 2);
      for (std::size_t i = 0; i < axis.size(); ++i) {
        spacing_ = std::min(spacing_, line_spacing * (axis.edges[i + 1] - axis.edges[i]));
      }
    }
    spacing_ = std::max(spacing_, 2 * std::sqrt(squared_reach) / most_lines_across);
    half_count_ = static_cast<int>(std::sqrt(squared_reach) / spacing_) + 1;
  }

  void trace(int index) {
    std::ranges::fill(light_, 0);
    std::ranges::fill(path_, 0);
    const auto [theta, phi] = spiral_angles(index, bundles);
    const Vec3 direction = unit_vector(theta, phi);
    // The lattice of lines is turned askew, so that it does not beat against the cells.
    const Vec3 across = 0.8 * unit_vector(theta + pi / 2, phi) + 0.6 * unit_vector(pi / 2, phi + pi / 2);
    const Vec3 up = cross(direction, across);
    for (int i = -half_count_; i < half_count_; ++i) {
      for (int j = -half_count_; j < half_count_; ++j) {
        follow({(i + 0.5) * spacing_ * across + (j + 0.5) * spacing_ * up, direction});
      }
    }
  }

  /// Dividing by the path that this bundle laid in each cell removes the grain of its lattice.
  void add_to(std::vector<double>& field, std::vector<double>& visits) const {
    for (std::size_t node = 0; node < field.size(); ++node) {
      if (path_[node] > 0) {
        field[node] += light_[node] / path_[node];
        visits[node] += 2;
      }
    }
  }

 private:
  void follow(const Line& line) {
    double from = -infinity;
    double to = infinity;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double low = (axes_[axis].edges.front() - line.origin[axis]) / line.direction[axis];
      const double high = (axes_[axis].edges.back() - line.origin[axis]) / line.direction[axis];
      from = std::max(from, std::min(low, high));
      to = std::min(to, std::max(low, high));
    }
    const double squared_chord = problem_.core_radius * problem_.core_radius - dot(line.origin, line.origin);
    if (squared_chord > 0) {
      light_stretch(line, from, -std::sqrt(squared_chord));
      light_stretch(line, std::sqrt(squared_chord), to);
    } else {
      light_stretch(line, from, to);
    }
  }

  void light_stretch(const Line& line, double from, double to) {
    if (from >= to) {
      return;
    }
    find_crossings(line, from, to);
    double forward = 0;
    double backward = 0;
    const auto pass = [&](const Crossing& crossing, double& intensity) {
      light_[crossing.node] += crossing.length * (intensity * crossing.mean_transmission + crossing.mean_emitted);
      intensity = intensity * crossing.transmission + crossing.emitted;
    };
    for (std::size_t i = 0; i < crossings_.size(); ++i) {
      pass(crossings_[i], forward);
      pass(crossings_[crossings_.size() - 1 - i], backward);
      path_[crossings_[i].node] += crossings_[i].length;
    }
  }

  void find_crossings(const Line& line, double from, double to) {
    std::array<std::size_t, 3> cell{};
    std::array<double, 3> exit{};
    const std::array origin{line.origin.x, line.origin.y, line.origin.z};
    const std::array slowness{1 / line.direction.x, 1 / line.direction.y, 1 / line.direction.z};
    const auto find_exit = [&](std::size_t axis) {
      exit[axis] = (axes_[axis].edges[cell[axis] + (slowness[axis] > 0 ? 1 : 0)] - origin[axis]) * slowness[axis];
    };
    for (std::size_t axis = 0; axis < 3; ++axis) {
      cell[axis] = cell_along(axes_[axis], origin[axis] + from * line.direction[axis]);
      find_exit(axis);
    }
    crossings_.clear();
    while (from < to) {
      const std::size_t axis = std::ranges::min_element(exit) - exit.begin();
      const double end = std::clamp(exit[axis], from, to);
      crossings_.emplace_back(problem_, problem_.grid.node(cell[0], cell[1], cell[2]), end - from);
      from = end;
      cell[axis] += slowness[axis] > 0 ? 1 : -1;
      if (cell[axis] >= axes_[axis].size()) {
        return;
      }
      find_exit(axis);
    }
  }

  const GammaProblem& problem_;
  const std::array<Axis, 3>& axes_;
  double spacing_ = infinity;
  int half_count_ = 0;
  std::vector<double> light_;
  std::vector<double> path_;
  std::vector<Crossing> crossings_;
};

}  // namespace

std::vector<double> gamma_field_cartesian(const GammaProblem& problem) {
  std::vector<double> field(problem.grid.size());
  std::vector<double> visits(field.size());
#pragma omp parallel
  {
    Bundle bundle(problem);
    // Summing in order makes the result the same for any number of threads.
#pragma omp for ordered schedule(static, 1)
    for (int index = 0; index < bundles; ++index) {
      bundle.trace(index);
#pragma omp ordered
      bundle.add_to(field, visits);
    }
  }
  for (std::size_t node = 0; node < field.size(); ++node) {
    field[node] /= std::max(visits[node], 1.0);
  }
  return field;
}

}  // namespace affray::decay

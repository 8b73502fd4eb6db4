// In equal cells, parallel lines that lie one cell apart all cross faces at the same distances. So a whole plane of
// them advances in one loop, which vectorises, and the light is conserved exactly.
#include <algorithm>
#include <array>

#include "affray/toolkit/parallel.hpp"
#include "gamma_rays.hpp"

namespace affray::decay {
namespace {

constexpr int direction_pairs = 320;
// These keep floats in range. Intensities are in units of the largest emission times the first axis's cell width.
constexpr double deepest_cell = 1e7;
constexpr float faintest = 1e-25F;

double cell_width(const Axis& axis) { return (axis.edges.back() - axis.edges.front()) / axis.size(); }

/// The gas as a stack of planes across one axis.
struct Stack {
  Stack(const GammaProblem& problem, std::size_t axis, double brightest)
      : axes{axis, (axis + 1) % 3, (axis + 2) % 3},
        planes(problem.grid.axes[axes[0]].size()),
        rows(problem.grid.axes[axes[1]].size()),
        columns(problem.grid.axes[axes[2]].size()) {
    const double unit = cell_width(problem.grid.axes[0]);
    std::array<std::size_t, 3> cell{};
    for (std::size_t at = 0; at < problem.grid.size(); ++at) {
      cell[axes[0]] = at / (rows * columns);
      cell[axes[1]] = at / columns % rows;
      cell[axes[2]] = at % columns;
      const std::size_t node = nodes.emplace_back(problem.grid.node(cell[0], cell[1], cell[2]));
      const double depth = std::min(problem.extinction[node] * unit, deepest_cell);
      const double source = problem.emission[node] / brightest;
      extinction.push_back(depth > faintest ? static_cast<float>(depth) : 0);
      emission.push_back(source > faintest ? static_cast<float>(source) : 0);
    }
  }

  std::array<std::size_t, 3> axes;
  std::size_t planes;
  std::size_t rows;
  std::size_t columns;
  std::vector<std::size_t> nodes;
  std::vector<float> extinction;
  std::vector<float> emission;
};

/// Takes every line a `length` through its cell of one plane, and adds `weight` × ∫I ds to `light`.
void advance(const Stack& stack, std::size_t plane, float length, float weight, std::span<float> intensity,
             std::span<float> light) {
  const std::size_t first = plane * intensity.size();
#pragma omp simd
  for (std::size_t i = 0; i < intensity.size(); ++i) {
    // With eˣ = 1 + x + x²p, nothing cancels in thin cells. Taylor's series to x¹⁰ gives e⁻ˣ to 1e-4 at any depth.
    const float depth = stack.extinction[first + i] * length;
    const float x = depth < 30 ? depth : 30;
    const float tail = 1.F / 5040 + x * (1.F / 40320 + x * (1.F / 362880 + x * (1.F / 3628800)));
    const float p = 0.5F + x * (1.F / 6 + x * (1.F / 24 + x * (1.F / 120 + x * (1.F / 720 + x * tail))));
    const float growth = 1 + depth * p;  // (eˣ − 1)/x
    const float transmission = 1 / (1 + depth * growth);
    const float emitted = stack.emission[first + i] * length;
    light[first + i] += (intensity[i] * growth + emitted * (growth - p)) * transmission * (weight * length);
    const float leaving = (intensity[i] + emitted * growth) * transmission;
    intensity[i] = leaving > faintest ? leaving : 0;
  }
}

/// Moves the values of each block by `distance`, either way. Darkness enters.
void shift(std::span<float> values, std::size_t block, std::size_t distance, bool forwards) {
  for (std::size_t first = 0; first < values.size(); first += block) {
    const std::span<float> part = values.subspan(first, block);
    if (forwards) {
      std::copy_backward(part.begin(), part.end() - distance, part.end());
    } else {
      std::copy(part.begin() + distance, part.end(), part.begin());
    }
    std::ranges::fill(forwards ? part.first(distance) : part.last(distance), 0);
  }
}

/// `rate` is in faces per unit of length along each axis of the stack, and largest for the first. Adds I to `light`.
void sweep(const Stack& stack, const std::array<double, 3>& rate, int index, std::span<float> light) {
  // The lines of each direction start at another place in their cells: steps of the plastic number spread them evenly.
  const std::array start{1.0, std::fmod(0.5 + 0.7548776662 * index, 1), std::fmod(0.5 + 0.5698402910 * index, 1)};
  std::array<double, 3> next_face{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    next_face[axis] = start[axis] / std::abs(rate[axis]);
  }
  std::vector<float> intensity(stack.rows * stack.columns);
  double distance = 0;
  for (std::size_t done = 0; done < stack.planes;) {
    const std::size_t axis = std::ranges::min_element(next_face) - next_face.begin();
    advance(stack, rate[0] > 0 ? done : stack.planes - 1 - done, static_cast<float>(next_face[axis] - distance),
            static_cast<float>(std::abs(rate[0])), intensity, light);
    distance = next_face[axis];
    next_face[axis] += 1 / std::abs(rate[axis]);
    if (axis == 0) {
      ++done;
    } else if (axis == 1) {
      shift(intensity, intensity.size(), stack.columns, rate[1] > 0);
    } else {
      shift(intensity, stack.columns, 1, rate[2] > 0);
    }
  }
}

/// Those directions that cross the stack's planes faster than any others, out of one in every `stride`.
std::vector<float> sweep_directions(const Grid& grid, const Stack& stack, int first, int stride) {
  std::vector<float> light(grid.size());
  for (int index = first; index < 2 * direction_pairs; index += stride) {
    const auto [theta, phi] = spiral_angles(index % direction_pairs, direction_pairs);
    const Vec3 direction = (index < direction_pairs ? 1 : -1) * unit_vector(theta, phi);
    std::array<double, 3> rate{};
    for (std::size_t i = 0; i < 3; ++i) {
      rate[i] = direction[stack.axes[i]] * cell_width(grid.axes[0]) / cell_width(grid.axes[stack.axes[i]]);
    }
    if (std::abs(rate[0]) > std::max(std::abs(rate[1]), std::abs(rate[2]))) {
      sweep(stack, rate, index, light);
    }
  }
  return light;
}

}  // namespace

bool has_equal_cells(const Grid& grid) {
  return std::ranges::all_of(grid.axes, [](const Axis& axis) {
    const auto is_uneven = [&](double from, double to) { return std::abs((to - from) / cell_width(axis) - 1) > 1e-9; };
    return std::ranges::adjacent_find(axis.edges, is_uneven) == axis.edges.end();
  });
}

std::vector<double> gamma_field_in_equal_cells(const GammaProblem& problem) {
  constexpr std::size_t tasks = 8;
  const double brightest = std::ranges::max(problem.emission);
  std::vector<double> field(problem.grid.size());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Stack stack(problem, axis, brightest);
    std::array<std::vector<float>, tasks> lights;
    toolkit::parallel_for(tasks,
                          [&](std::size_t task) { lights[task] = sweep_directions(problem.grid, stack, task, tasks); });
    for (std::size_t at = 0; at < field.size(); ++at) {
      const std::size_t node = stack.nodes[at];
      // A cell whose depth was capped absorbs what it would at the cap.
      const double unit = std::min(cell_width(problem.grid.axes[0]), deepest_cell / problem.extinction[node]);
      for (const std::vector<float>& light : lights) {
        field[node] += light[at] * brightest * unit / (2 * direction_pairs);
      }
    }
  }
  return field;
}

}  // namespace affray::decay

#include "splitting/interpolation_bias.hpp"

#include <algorithm>
#include <vector>

#include "affray/physics.hpp"
#include "common/parallel.hpp"
#include "splitting/neighbours.hpp"

namespace affray::affine {
namespace {

/// The weights of the two neighbours along an axis in h²B″/12, which is what linear interpolation adds on average.
std::array<float, 2> curvature_weights(const Grid& grid, std::size_t axis, std::size_t index) {
  const auto [below, own, above] = around(grid, axis, index);
  if (below == own || above == own) {
    return {};
  }
  const auto distance = [&](std::size_t from, std::size_t to) {
    return grid.axes[axis].nodes[to] - grid.axes[axis].nodes[from] + (to < from ? 2 * pi : 0);
  };
  const double down = distance(below, own);
  const double up = distance(own, above);
  const double scale = (down * down * down + up * up * up) / (6 * (down + up) * (down + up));
  return {static_cast<float>(std::min(scale / down, 0.25)), static_cast<float>(std::min(scale / up, 0.25))};
}

/// Calls use(node, bias) with the bias of `values` in all bins of each node.
template <class Use>
void for_each_bias(const Grid& grid, const Table& opacity, const float* values, const Use& use) {
  const std::size_t width = opacity.width();
  const std::size_t rows = grid.axes[1].size();
  const std::size_t columns = grid.axes[2].size();
  parallel_pieces(grid.size(), 1024, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    std::vector<float> bias(width);
    for (std::size_t node = first; node < first + count; ++node) {
      const std::array<std::size_t, 3> at = {node / (rows * columns), node / columns % rows, node % columns};
      std::fill(bias.begin(), bias.end(), 0.0F);
      const float* const own = values + node * width;
      const float* const own_opacity = opacity[node];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::array<float, 2> weights = curvature_weights(grid, axis, at[axis]);
        for (std::size_t side = 0; side < 2; ++side) {
          std::array<std::size_t, 3> next = at;
          next[axis] = around(grid, axis, at[axis])[2 * side];
          const std::size_t neighbour = grid.node(next[0], next[1], next[2]);
          const float* const other = values + neighbour * width;
          const float* const other_opacity = opacity[neighbour];
          const float weight = 2 * weights[side];
#pragma omp simd
          for (std::size_t m = 0; m < width; ++m) {
            bias[m] += weight * other_opacity[m] / (own_opacity[m] + other_opacity[m] + 1e-30F) * (other[m] - own[m]);
          }
        }
      }
      use(node, bias);
    }
  });
}

}  // namespace

Table sharpened(const Grid& grid, const Table& thermal, const Table& opacity) {
  Table sharp = thermal;
  for_each_bias(grid, opacity, thermal[0], [&](std::size_t node, const std::vector<float>& bias) {
    std::transform(bias.begin(), bias.end(), thermal[node], sharp[node],
                   [](float excess, float own) { return own - std::clamp(excess, -0.15F * own, 0.15F * own); });
  });
  return sharp;
}

// With b the bias: (1 + (1 + 2b)²)/2 = 1 + 2b + 2b².
void blur(const Grid& grid, const Table& opacity, float* values, Table& scratch) {
  const std::size_t width = opacity.width();
  for_each_bias(grid, opacity, values, [&](std::size_t node, const std::vector<float>& bias) {
    std::transform(bias.begin(), bias.end(), values + node * width, scratch[node],
                   [](float excess, float own) { return own + 2 * excess; });
  });
  for_each_bias(grid, opacity, scratch[0], [&](std::size_t node, const std::vector<float>& bias) {
    for (std::size_t m = 0; m < width; ++m) {
      values[node * width + m] = (values[node * width + m] + scratch[node][m]) / 2 + bias[m];
    }
  });
}

}  // namespace affray::affine

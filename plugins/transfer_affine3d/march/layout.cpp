#include "march/layout.hpp"

#include <algorithm>
#include <cmath>

#include "common/kinematics.hpp"

namespace affray::affine {
namespace {

/// For each plane, the rows that span the indices for which `wanted` holds.
template <class Predicate>
std::vector<std::vector<Row>> find_rows(const Layout& layout, int lanes, const Predicate& wanted) {
  std::vector<std::vector<Row>> rows(layout.extent[0]);
  for (int i = 0; i < layout.extent[0]; ++i) {
    for (int j = 0; j < layout.extent[1]; ++j) {
      int first = layout.extent[2];
      int last = -1;
      for (int k = 0; k < layout.extent[2]; ++k) {
        if (wanted(std::array{i, j, k})) {
          first = std::min(first, k);
          last = k;
        }
      }
      if (last >= 0) {
        const int length = (last - first + lanes) / lanes * lanes;
        rows[i].push_back({j, std::min(first, static_cast<int>(layout.stride[1]) - 2 - length), length});
      }
    }
  }
  return rows;
}

std::vector<std::vector<std::ptrdiff_t>> find_rim(const Layout& layout) {
  std::vector<char> is_rim(layout.size());
  for (const int widening : {1, 0}) {
    for (int i = 0; i < layout.extent[0]; ++i) {
      for (const Row& row : layout.photon_rows[i]) {
        for (int di = -widening; di <= widening; ++di) {
          for (int dj = -widening; dj <= widening; ++dj) {
            std::fill_n(&is_rim[layout.index(i + di, row.j + dj, row.first - widening)], row.length + 2 * widening,
                        static_cast<char>(widening));
          }
        }
      }
    }
  }
  std::vector<std::vector<std::ptrdiff_t>> rim(layout.extent[0]);
  for (std::ptrdiff_t slot = 0; slot < std::ssize(is_rim); ++slot) {
    if (is_rim[slot] != 0) {
      rim[slot / layout.stride[0]].push_back(slot);
    }
  }
  return rim;
}

/// A convex polyhedron around the gas, a cell away from it, with its faces towards a node's 26 neighbours.
class Hull {
 public:
  explicit Hull(const Layout& layout) {
    for (int corner = 0; corner < 27; ++corner) {
      const std::array<int, 3> step = {corner / 9 - 1, corner / 3 % 3 - 1, corner % 3 - 1};
      Face face{{1.0 * step[0], 1.0 * step[1], 1.0 * step[2]}, -HUGE_VAL};
      for (int i = 0; i < layout.extent[0]; ++i) {
        for (const Row& row : layout.bare_gas_rows[i]) {
          const int outermost = step[2] > 0 ? row.first + row.length - 1 : row.first;
          face.height =
              std::max(face.height, dot(face.normal, {1.0 * i, 1.0 * row.j, 1.0 * outermost}) + norm(face.normal));
        }
      }
      faces_.push_back(face);
    }
  }

  /// `at` is in indices of the layout.
  bool contains(const Vec3& at) const {
    return std::ranges::all_of(faces_, [&](const Face& face) { return dot(face.normal, at) <= face.height; });
  }

 private:
  struct Face {
    Vec3 normal;
    double height;
  };
  std::vector<Face> faces_;
};

}  // namespace

Layout::Layout(const Gas& gas, std::size_t lanes) {
  const auto& axes = gas.grid.axes;
  const double to_beta = gas.beta_per_radius();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    extent[axis] = static_cast<int>(axes[axis].size()) + 2 * margin;
    const double width = axes[axis].edges[1] - axes[axis].edges[0];
    cell[axis] = static_cast<float>(width * to_beta);
    origin[axis] = static_cast<float>((axes[axis].nodes[0] - margin * width) * to_beta);
  }
  const auto row_stride = static_cast<std::ptrdiff_t>(whole_vectors(axes[2].size() + 1)) + 2 * margin;
  stride = {extent[1] * row_stride, row_stride, 1};
  reach = static_cast<float>(gas_reach(gas) * to_beta);
  core = static_cast<float>(gas.model.core_radius * to_beta);

  const auto within = [&](const std::array<int, 3>& at, int lowest) {
    return std::min({at[0], at[1], at[2]}) >= lowest && at[0] < extent[0] - margin && at[1] < extent[1] - margin &&
           at[2] < extent[2] - margin;
  };
  const auto holds_gas = [&](const std::array<int, 3>& at) {
    return within(at, margin) && gas.filling[gas.grid.node(at[0] - margin, at[1] - margin, at[2] - margin)] > 0;
  };
  gas_rows = find_rows(*this, static_cast<int>(lanes), holds_gas);
  bare_gas_rows = find_rows(*this, 1, holds_gas);
  // The hull, a sphere and the box are convex, so no photon leaves them and comes back.
  const Hull hull(*this);
  photon_rows = find_rows(*this, static_cast<int>(lanes), [&](const std::array<int, 3>& at) {
    const auto centre = [&](std::size_t axis) { return coordinate(axis, static_cast<float>(at[axis]) + 0.5F); };
    const bool near_gas = within(at, margin - 1) && norm({centre(0), centre(1), centre(2)}) <= reach &&
                          hull.contains({at[0] + 0.5, at[1] + 0.5, at[2] + 0.5});
    photon_count += near_gas ? 1 : 0;
    return near_gas;
  });
  rim = find_rim(*this);
}

bool Layout::touches_gas(const Vec3& beta) const {
  std::array<int, 3> at{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    at[axis] = static_cast<int>(std::clamp((beta[axis] - origin[axis]) / cell[axis], 0.0, extent[axis] - 2.0));
  }
  for (const int i : {at[0], at[0] + 1}) {
    const std::vector<Row>& rows = bare_gas_rows[i];
    for (auto row = std::ranges::lower_bound(rows, at[1], {}, &Row::j); row != rows.end() && row->j <= at[1] + 1;
         ++row) {
      if (at[2] + 1 >= row->first && at[2] < row->first + row->length) {
        return true;
      }
    }
  }
  return false;
}

bool is_uniform_lattice(const Grid& grid) {
  const auto is_uniform = [](const Axis& axis) {
    const double width = axis.edges[1] - axis.edges[0];
    for (std::size_t i = 0; i < axis.size(); ++i) {
      const double centre = axis.edges[0] + (static_cast<double>(i) + 0.5) * width;
      if (std::abs(axis.nodes[i] - centre) + std::abs(axis.edges[i + 1] - centre - width / 2) > 1e-6 * width) {
        return false;
      }
    }
    return true;
  };
  return grid.coordinates == Coordinates::cartesian && std::all_of(grid.axes.begin(), grid.axes.end(), is_uniform);
}

}  // namespace affray::affine

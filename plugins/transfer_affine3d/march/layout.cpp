#include "march/layout.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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
        rows[i].push_back({j, first, last - first + 1, (last - first + lanes) / lanes * lanes});
      }
    }
  }
  return rows;
}

/// A convex polyhedron around the gas, a cell away from it, with its faces towards a node's 26 neighbours.
class Hull {
 public:
  explicit Hull(const Layout& layout) {
    for (int corner = 0; corner < 27; ++corner) {
      const std::array<int, 3> step = {corner / 9 - 1, corner / 3 % 3 - 1, corner % 3 - 1};
      Face face{{1.0 * step[0], 1.0 * step[1], 1.0 * step[2]}, -HUGE_VAL};
      for (int i = 0; i < layout.extent[0]; ++i) {
        for (const Row& row : layout.gas_rows[i]) {
          const int outermost = step[2] > 0 ? row.first + row.count - 1 : row.first;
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

Layout::Layout(const Gas& gas, std::size_t lanes, Kinematics kinematics) : evolves(kinematics == Kinematics::evolving) {
  const auto& axes = gas.grid.axes;
  const double to_beta = gas.beta_per_radius();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    extent[axis] = static_cast<int>(axes[axis].size()) + 2 * margin;
    const double width = axes[axis].edges[1] - axes[axis].edges[0];
    cell[axis] = static_cast<float>(width * to_beta);
    origin[axis] = static_cast<float>((axes[axis].nodes[0] - margin * width) * to_beta);
  }
  // The filling of a row never reaches into the next.
  const auto row_stride = static_cast<std::ptrdiff_t>(axes[2].size() + widest_vector) + margin;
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
  gas_rows = find_rows(*this, static_cast<int>(widest_vector), holds_gas);
  for (std::vector<Row>& rows : gas_rows) {
    for (Row& row : rows) {
      row.packed = std::exchange(packed_size, packed_size + row.length);
    }
  }
  // The hull, a sphere and the box are convex, so no photon leaves them and comes back.
  const Hull hull(*this);
  photon_rows = find_rows(*this, static_cast<int>(lanes), [&](const std::array<int, 3>& at) {
    const auto centre = [&](std::size_t axis) { return coordinate(axis, static_cast<float>(at[axis]) + 0.5F); };
    const bool near_gas = within(at, margin - 1) && norm({centre(0), centre(1), centre(2)}) <= reach &&
                          hull.contains({at[0] + 0.5, at[1] + 0.5, at[2] + 0.5});
    photon_count += near_gas ? 1 : 0;
    return near_gas;
  });
}

float Layout::narrowest_cell() const { return std::ranges::min(cell); }

float Layout::reach_of_core(float step) const { return core > 0 ? core + 1.5F * step + std::ranges::max(cell) : 0; }

NodeRange Layout::nodes(const Grid& grid, int plane, const Row& row) const {
  return {grid.node(plane - margin, row.j - margin, row.first - margin), static_cast<std::size_t>(row.count)};
}

std::vector<Slab> Layout::slabs(std::size_t count) const {
  std::vector<Slab> slabs;
  Slab slab;
  for (std::size_t index = 1; index <= count; ++index) {
    for (; slab.end_plane < extent[0]; ++slab.end_plane) {
      const std::vector<Row>& rows = gas_rows[slab.end_plane];
      const std::size_t end = rows.empty() ? slab.end_packed : rows.back().packed + rows.back().length;
      if (index < count && slab.end_packed + end > 2 * index * packed_size / count) {
        break;
      }
      slab.end_packed = end;
    }
    slabs.push_back(slab);
    slab = {slab.end_plane, slab.end_plane, slab.end_packed, slab.end_packed};
  }
  return slabs;
}

bool Layout::touches_gas(const Vec3& beta) const {
  std::array<int, 3> at{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    at[axis] = static_cast<int>(std::clamp((beta[axis] - origin[axis]) / cell[axis], 0.0, extent[axis] - 2.0));
  }
  for (const int i : {at[0], at[0] + 1}) {
    const std::vector<Row>& rows = gas_rows[i];
    for (auto row = std::ranges::lower_bound(rows, at[1], {}, &Row::j); row != rows.end() && row->j <= at[1] + 1;
         ++row) {
      if (at[2] + 1 >= row->first && at[2] < row->first + row->count) {
        return true;
      }
    }
  }
  return false;
}

std::array<double, 2> Layout::stretch_in_gas(const Vec3& closest, const Vec3& direction) const {
  const double half_chord = std::sqrt(std::max(0.0, reach * reach - dot(closest, closest)));
  std::array<double, 2> stretch = {-half_chord, half_chord};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double speed = std::abs(direction[axis]) > 1e-12 ? direction[axis] : 1e-12;
    const double low = (coordinate(axis, margin - 1) - closest[axis]) / speed;
    const double high = (coordinate(axis, static_cast<float>(extent[axis] - margin)) - closest[axis]) / speed;
    stretch = {std::max(stretch[0], std::min(low, high)), std::min(stretch[1], std::max(low, high))};
  }
  const double step = narrowest_cell() / 4;
  while (stretch[0] < stretch[1] && !touches_gas(closest + (stretch[0] + step) * direction)) {
    stretch[0] += step;
  }
  while (stretch[0] < stretch[1] && !touches_gas(closest + (stretch[1] - step) * direction)) {
    stretch[1] -= step;
  }
  return stretch;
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

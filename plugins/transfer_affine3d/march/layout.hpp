#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "affray/gas.hpp"
#include "common/arrays.hpp"

namespace affray::affine {

/// A stretch of a row along the last axis.
struct Row {
  int j = 0;
  int first = 0;
  int count = 0;
  /// The count, filled up to whole vectors. Kernels run over all of it, and leave zeros in the filling.
  int length = 0;
  /// Where a row of gas starts in a packed array, which holds those rows end to end.
  std::size_t packed = 0;
};

/// Consecutive planes, and the part of a packed array that their gas takes.
struct Slab {
  int first_plane = 0;
  int end_plane = 0;
  std::size_t first_packed = 0;
  std::size_t end_packed = 0;

  std::size_t planes() const { return static_cast<std::size_t>(end_plane - first_plane); }
  std::size_t packed_size() const { return end_packed - first_packed; }
};

/// What the steps of a march mean. Stationary photons cross gas that stands still at one time of the observer's frame.
/// Evolving ones move through velocity space while the gas ages, and all are at the same proper time.
enum class Kinematics { stationary, evolving };

/// How a uniform Cartesian grid lies in memory during the march, with vacuum around it. Lengths are in units of v/c.
///
/// Photons use the same indices: the one in slot (i, j, k) is in the cell between nodes (i, j, k) and (i+1, j+1, k+1).
struct Layout {
  /// Grid node 0 has this index on every axis.
  static constexpr int margin = 2;

  /// Only the lengths of the photon rows depend on `lanes`, so a saved state is the same on every processor.
  Layout(const Gas& gas, std::size_t lanes, Kinematics kinematics = Kinematics::stationary);

  std::ptrdiff_t index(int i, int j, int k) const { return i * stride[0] + j * stride[1] + k; }
  std::ptrdiff_t start(int plane, const Row& row) const { return index(plane, row.j, row.first); }
  std::size_t size() const { return static_cast<std::size_t>(extent[0] * stride[0]); }
  float coordinate(std::size_t axis, float index) const { return origin[axis] + index * cell[axis]; }
  float narrowest_cell() const;
  /// The radius within which a cell's photons may touch the core in a step of this length, or in the next.
  float reach_of_core(float step) const;
  /// The grid's nodes in a row of gas.
  NodeRange nodes(const Grid& grid, int plane, const Row& row) const;

  /// Whether gas may be interpolated at this position.
  bool touches_gas(const Vec3& beta) const;
  /// The distances from `closest` between which a straight line can meet gas; empty if the first exceeds the second.
  std::array<double, 2> stretch_in_gas(const Vec3& closest, const Vec3& direction) const;
  /// `count` slabs that cover all planes, with about equal amounts of gas.
  std::vector<Slab> slabs(std::size_t count) const;

  bool evolves = false;
  std::array<int, 3> extent{};
  std::array<std::ptrdiff_t, 3> stride{};
  std::array<float, 3> origin{};
  std::array<float, 3> cell{};
  float reach = 0;
  float core = 0;
  /// For each plane i, the rows that hold gas, and those whose photons are followed.
  std::vector<std::vector<Row>> gas_rows;
  std::vector<std::vector<Row>> photon_rows;
  std::size_t packed_size = 0;
  std::size_t photon_count = 0;
};

/// A value for each index of a layout, at first zero. A stencil may reach a few planes beyond either end.
class LatticeField {
 public:
  explicit LatticeField(const Layout& layout) : guard_(3 * layout.stride[0]), values_(layout.size() + 2 * guard_) {}

  static double bytes(const Layout& layout) { return sizeof(float) * (layout.size() + 6.0 * layout.stride[0]); }
  float* data() { return values_.data() + guard_; }
  const float* data() const { return values_.data() + guard_; }

 private:
  std::size_t guard_;
  FloatArray values_;
};

/// Whether the grid is Cartesian with equal cells along each axis.
bool is_uniform_lattice(const Grid& grid);

}  // namespace affray::affine

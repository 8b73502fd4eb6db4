#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "affray/gas.hpp"
#include "common/arrays.hpp"

namespace affray::affine {

/// A stretch of a row along the last axis. Its length is a whole number of vectors.
struct Row {
  int j = 0;
  int first = 0;
  int length = 0;
};

/// How a uniform Cartesian grid lies in memory during the march, with vacuum around it. Lengths are in units of v/c.
///
/// Photons use the same indices: the one in slot (i, j, k) is in the cell between nodes (i, j, k) and (i+1, j+1, k+1).
struct Layout {
  /// Grid node 0 has this index on every axis.
  static constexpr int margin = 2;

  Layout(const Gas& gas, std::size_t lanes);

  std::ptrdiff_t index(int i, int j, int k) const { return i * stride[0] + j * stride[1] + k; }
  std::size_t size() const { return static_cast<std::size_t>(extent[0] * stride[0]); }
  float coordinate(std::size_t axis, float index) const { return origin[axis] + index * cell[axis]; }

  /// Whether gas may be interpolated at this position.
  bool touches_gas(const Vec3& beta) const;

  std::array<int, 3> extent{};
  std::array<std::ptrdiff_t, 3> stride{};
  std::array<float, 3> origin{};
  std::array<float, 3> cell{};
  float reach = 0;
  float core = 0;
  /// For each plane i, the rows that hold gas, and those that hold photons.
  std::vector<std::vector<Row>> gas_rows;
  std::vector<std::vector<Row>> photon_rows;
  /// The rows of gas without what fills up a vector, which are the same on every processor.
  std::vector<std::vector<Row>> bare_gas_rows;
  /// For each plane, the slots next to the photon rows, from which photons enter.
  std::vector<std::vector<std::ptrdiff_t>> rim;
  /// The slots near gas, not counting those that only fill up a vector.
  std::size_t photon_count = 0;
};

/// Whether the grid is Cartesian with equal cells along each axis.
bool is_uniform_lattice(const Grid& grid);

}  // namespace affray::affine

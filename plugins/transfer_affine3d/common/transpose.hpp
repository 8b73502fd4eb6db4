#pragma once

#include <cstddef>

namespace affray::affine {

/// Rows of floats whose starts are `stride` apart.
template <class Float>
struct Strided {
  Float* start = nullptr;
  std::size_t stride = 0;

  Float* operator[](std::size_t row) const { return start + row * stride; }
};

/// to[column][row] = from[row][column]. It is quickest if both counts are whole vectors.
void transpose(Strided<const float> from, std::size_t rows, std::size_t columns, Strided<float> to);

}  // namespace affray::affine

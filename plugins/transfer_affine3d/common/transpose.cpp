#include "common/transpose.hpp"

#include <Eigen/Core>

namespace affray::affine {

void transpose(Strided<const float> from, std::size_t rows, std::size_t columns, Strided<float> to) {
  using Stride = Eigen::OuterStride<>;
  constexpr std::size_t side = 4;
  const std::size_t tiled_rows = rows / side * side;
  const std::size_t tiled_columns = columns / side * side;
  for (std::size_t column = 0; column < tiled_columns; column += side) {
    for (std::size_t row = 0; row < tiled_rows; row += side) {
      // Eigen transposes a matrix of this size within the vector registers.
      Eigen::Matrix4f tile = Eigen::Matrix4f::Map(from[row] + column, Stride(from.stride));
      tile.transposeInPlace();
      Eigen::Matrix4f::Map(to[column] + row, Stride(to.stride)) = tile;
    }
  }
  for (std::size_t row = tiled_columns == columns ? tiled_rows : 0; row < rows; ++row) {
    for (std::size_t column = row < tiled_rows ? tiled_columns : 0; column < columns; ++column) {
      to[column][row] = from[row][column];
    }
  }
}

}  // namespace affray::affine

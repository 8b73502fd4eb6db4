#include <array>

#include "common/transpose.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/transpose_kernel.cpp"
#include <hwy/foreach_target.h>

#include "common/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// Parting the even values from the odd, once for each bit of the side, transposes a square in the registers.
template <std::size_t Side>
HWY_INLINE void transpose_tile(Strided<const float> from, Strided<float> to) {
  const hn::CappedTag<float, Side> tag;
  std::array<hn::Vec<decltype(tag)>, Side> rows;
#pragma GCC unroll 16
  for (std::size_t row = 0; row < Side; ++row) {
    rows[row] = hn::LoadU(tag, from[row]);
  }
#if HWY_TARGET != HWY_SCALAR
  if constexpr (Side > 1) {
#pragma GCC unroll 4
    for (std::size_t bit = 1; bit < Side; bit *= 2) {
      const auto mixed = rows;
#pragma GCC unroll 8
      for (std::size_t pair = 0; pair < Side / 2; ++pair) {
        rows[pair] = hn::ConcatEven(tag, mixed[2 * pair + 1], mixed[2 * pair]);
        rows[pair + Side / 2] = hn::ConcatOdd(tag, mixed[2 * pair + 1], mixed[2 * pair]);
      }
    }
  }
#endif
#pragma GCC unroll 16
  for (std::size_t row = 0; row < Side; ++row) {
    hn::StoreU(rows[row], tag, to[row]);
  }
}

/// In the largest squares that divide both sides.
template <std::size_t Side>
HWY_INLINE void transpose_in_tiles(Strided<const float> from, std::size_t rows, std::size_t columns,
                                   Strided<float> to) {
  if constexpr (Side > 1) {
    if ((rows | columns) % Side != 0) {
      transpose_in_tiles<(Side > 4 ? Side / 2 : 1)>(from, rows, columns, to);
      return;
    }
  }
  for (std::size_t column = 0; column < columns; column += Side) {
    for (std::size_t row = 0; row < rows; row += Side) {
      transpose_tile<Side>({from[row] + column, from.stride}, {to[column] + row, to.stride});
    }
  }
}

}  // namespace

HWY_FLATTEN void transpose(Strided<const float> from, std::size_t rows, std::size_t columns, Strided<float> to) {
  transpose_in_tiles<lanes>(from, rows, columns, to);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(transpose);

void transpose(Strided<const float> from, std::size_t rows, std::size_t columns, Strided<float> to) {
  HWY_DYNAMIC_DISPATCH(transpose)(from, rows, columns, to);
}

}  // namespace affray::affine
#endif

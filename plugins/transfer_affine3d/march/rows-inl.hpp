// Walking along the rows of a layout in whole vectors.
#if defined(AFFRAY_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_ROWS_INL
#undef AFFRAY_ROWS_INL
#else
#define AFFRAY_ROWS_INL
#endif

#include "common/vector_math-inl.hpp"
#include "march/layout.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// β at a vector of points.
struct Position {
  std::array<V, 3> beta;

  HWY_INLINE V along(const std::array<float, 3>& direction) const {
    return hn::MulAdd(splat(direction[2]), beta[2],
                      hn::MulAdd(splat(direction[1]), beta[1], splat(direction[0]) * beta[0]));
  }
  HWY_INLINE V squared() const { return hn::MulAdd(beta[2], beta[2], hn::MulAdd(beta[1], beta[1], beta[0] * beta[0])); }
  HWY_INLINE Position moved(const Layout& layout, const std::array<float, 3>& cells) const {
    return {{beta[0] + splat(cells[0] * layout.cell[0]), beta[1] + splat(cells[1] * layout.cell[1]),
             beta[2] + splat(cells[2] * layout.cell[2])}};
  }
};

/// Calls body(index, place in the row, position) for each vector of a row whose points stand at `offset` from the
/// nodes.
template <class Body>
HWY_INLINE void along_row(const Layout& layout, int plane, const Row& row, const std::array<float, 3>& offset,
                          const Body& body) {
  const V x = splat(layout.coordinate(0, static_cast<float>(plane) + offset[0]));
  const V y = splat(layout.coordinate(1, static_cast<float>(row.j) + offset[1]));
  const V first_z = splat(layout.coordinate(2, static_cast<float>(row.first) + offset[2]));
  const std::ptrdiff_t first = layout.start(plane, row);
  V place = hn::Iota(floats, 0);
  for (int k = 0, length = row.length; k < length; k += lanes, place += splat(lanes)) {
    body(first + k, k, Position{{x, y, hn::MulAdd(place, splat(layout.cell[2]), first_z)}});
  }
}

/// A field at the eight corners of a vector of cells. Points that share one offset share their trilinear weights.
struct Corners {
  HWY_INLINE Corners(const Layout& layout, const float* lowest) {
#pragma GCC unroll 8
    for (std::size_t corner = 0; corner < 8; ++corner) {
      values[corner] = load(lowest + layout.index(corner & 1, corner >> 1 & 1, corner >> 2));
    }
  }

  HWY_INLINE V mean(const std::array<float, 8>& weights) const { return weighted<0>(weights); }
  /// The transpose of that interpolation, for the eight cells around a node.
  HWY_INLINE V mirrored_mean(const std::array<float, 8>& weights) const { return weighted<7>(weights); }

  std::array<V, 8> values;

 private:
  template <std::size_t Flip>
  HWY_INLINE V weighted(const std::array<float, 8>& weights) const {
    std::array<V, 2> sums = {splat(weights[Flip]) * values[0], splat(weights[1 ^ Flip]) * values[1]};
#pragma GCC unroll 8
    for (std::size_t corner = 2; corner < 8; ++corner) {
      sums[corner % 2] = hn::MulAdd(splat(weights[corner ^ Flip]), values[corner], sums[corner % 2]);
    }
    return sums[0] + sums[1];
  }
};

/// The same interpolation as a polynomial in the offset, which is quicker when many points share the cells.
class Trilinear {
 public:
  HWY_INLINE Trilinear(const Layout& layout, const float* lowest) : terms_(Corners(layout, lowest).values) {
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
#pragma GCC unroll 8
      for (std::size_t corner = 0; corner < 8; ++corner) {
        if ((corner >> axis & 1) != 0) {
          terms_[corner] -= terms_[corner ^ 1U << axis];
        }
      }
    }
  }

  HWY_INLINE V at(const std::array<float, 3>& offset) const {
    const auto edge = [&](std::size_t first)
                          HWY_ATTR { return hn::MulAdd(splat(offset[0]), terms_[first + 1], terms_[first]); };
    return hn::MulAdd(splat(offset[2]), hn::MulAdd(splat(offset[1]), edge(6), edge(4)),
                      hn::MulAdd(splat(offset[1]), edge(2), edge(0)));
  }

 private:
  std::array<V, 8> terms_;
};

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Dipole scattering in the comoving frame. docs/polarisation.md has the symbols.
#if defined(AFFRAY_DIPOLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_DIPOLE_INL
#undef AFFRAY_DIPOLE_INL
#else
#define AFFRAY_DIPOLE_INL
#endif

#include "march/rows-inl.hpp"
#include "polarisation/frame.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

using Tensor = std::array<V, tensor_size>;
using Vector = std::array<V, 3>;
/// A frame's two axes, as the gas sees them.
using ComovingAxes = std::array<Vector, 2>;

/// A float that is as near to `upper` as it can be with the leading half of `lower` in its last 16 bits.
HWY_INLINE V pack_pair(V upper, V lower) {
  const hn::RebindToUnsigned<Floats> bits;
  const auto half = hn::Set(bits, 0x8000U);
  const auto tail = hn::ShiftRight<16>(hn::BitCast(bits, lower) + half);
  // The least magnitude keeps the subtraction from borrowing the sign.
  const auto head = hn::BitCast(bits, hn::CopySignToAbs(hn::Max(hn::Abs(upper), splat(2e-38F)), upper)) + half - tail;
  return hn::BitCast(floats, hn::Or(hn::And(head, hn::Set(bits, 0xFFFF0000U)), tail));
}

HWY_INLINE std::array<V, packed_tensor_size> packed(const Tensor& tensor) {
  return {pack_pair(tensor[0], tensor[3]), pack_pair(tensor[1], tensor[4]), tensor[2]};
}

HWY_INLINE Tensor unpacked(const std::array<V, packed_tensor_size>& words) {
  const auto lower = [](V word) HWY_ATTR {
    return hn::BitCast(floats, hn::ShiftLeft<16>(hn::BitCast(hn::RebindToUnsigned<Floats>(), word)));
  };
  return {words[0], words[1], words[2], lower(words[0]), lower(words[1])};
}

/// The gas at a vector of points. A boost turns a ray's axes with it, so that e′ = e + (e·β)(a n + b β).
class Boost {
 public:
  /// The floors here only keep the filling of a row finite, where it reaches beyond c.
  explicit HWY_INLINE Boost(const Position& position)
      : position_(position),
        per_gamma_(hn::Sqrt(hn::Max(splat(1) - position.squared(), splat(0.02F)))),
        half_(reciprocal(splat(1) + per_gamma_)) {}

  /// For a direction in the observer's frame.
  HWY_INLINE ComovingAxes axes(const Frame& frame) const {
    const V a = reciprocal(hn::Max(splat(1) - position_.along(frame.direction), splat(0.1F)));
    return turned(frame, a, hn::Neg(a * half_));
  }

  /// For a direction d in the space of velocities, which the gas sees as (d + c z β)/N, with c = γ²/(γ + 1).
  HWY_INLINE ComovingAxes evolving_axes(const Frame& frame) const {
    const V z = position_.along(frame.direction);
    const V gamma_z = z * reciprocal(per_gamma_);
    const V cz = gamma_z * half_;
    const V norm = hn::Sqrt(hn::MulAdd(gamma_z, gamma_z, splat(1)));
    const V common = hn::Neg(cz) * reciprocal(norm * hn::MulAdd(cz, z, norm + splat(1)));
    return turned(frame, common * (norm + splat(1)), common * cz);
  }

 private:
  HWY_INLINE ComovingAxes turned(const Frame& frame, V a, V b) const {
    const std::array<V, 2> drift = {position_.along(frame.across[0]), position_.along(frame.across[1])};
    ComovingAxes axes;
#pragma GCC unroll 3
    for (std::size_t i = 0; i < 3; ++i) {
      const V tilt = hn::MulAdd(a, splat(frame.direction[i]), b * position_.beta[i]);
      axes[0][i] = hn::MulAdd(drift[0], tilt, splat(frame.across[0][i]));
      axes[1][i] = hn::MulAdd(drift[1], tilt, splat(frame.across[1][i]));
    }
    return axes;
  }

  Position position_;
  V per_gamma_;
  V half_;  ///< γ/(γ + 1)
};

/// The weights of a tensor's components in uᵀ M u.
HWY_INLINE Tensor square_weights(const Vector& u) {
  const V doubled = u[2] + u[2];
  const V last = u[2] * u[2];
  return {hn::MulSub(u[0], u[0], last), hn::MulSub(u[1], u[1], last), (u[0] + u[0]) * u[1], doubled * u[0],
          doubled * u[1]};
}

/// Those in uᵀ M v.
HWY_INLINE Tensor product_weights(const Vector& u, const Vector& v) {
  const V last = u[2] * v[2];
  return {hn::MulSub(u[0], v[0], last), hn::MulSub(u[1], v[1], last), hn::MulAdd(u[0], v[1], u[1] * v[0]),
          hn::MulAdd(u[0], v[2], u[2] * v[0]), hn::MulAdd(u[1], v[2], u[2] * v[1])};
}

HWY_INLINE Vector times(const Tensor& m, const Vector& u) {
  return {hn::MulAdd(m[0], u[0], hn::MulAdd(m[2], u[1], m[3] * u[2])),
          hn::MulAdd(m[2], u[0], hn::MulAdd(m[1], u[1], m[4] * u[2])),
          hn::MulAdd(m[3], u[0], hn::NegMulAdd(m[0] + m[1], u[2], m[4] * u[1]))};
}

HWY_INLINE V inner(const Vector& u, const Vector& v) {
  return hn::MulAdd(u[0], v[0], hn::MulAdd(u[1], v[1], u[2] * v[2]));
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

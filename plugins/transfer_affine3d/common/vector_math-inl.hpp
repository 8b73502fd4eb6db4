// Vector helpers, compiled once for each instruction set; hence Highway's toggling include guard.
#if defined(AFFRAY_VECTOR_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_VECTOR_MATH_INL
#undef AFFRAY_VECTOR_MATH_INL
#else
#define AFFRAY_VECTOR_MATH_INL
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
using V = hn::Vec<Floats>;
inline constexpr Floats floats;
inline constexpr std::size_t lanes = hn::MaxLanes(floats);

HWY_INLINE V splat(float value) { return hn::Set(floats, value); }
HWY_INLINE V load(const float* from) { return hn::LoadU(floats, from); }
HWY_INLINE void store(V value, float* to) { hn::StoreU(value, floats, to); }
HWY_INLINE V clamp(V value, float low, float high) { return hn::Min(hn::Max(value, splat(low)), splat(high)); }
HWY_INLINE float sum_of_lanes(V value) { return hn::GetLane(hn::SumOfLanes(floats, value)); }

/// 1/x to 6e-5, for small corrections.
HWY_INLINE V rough_reciprocal(V x) {
#if HWY_TARGET == HWY_AVX3
  return hn::ApproximateReciprocal(x);
#else
  return splat(1) / x;
#endif
}

/// 1/x to about 1e-7, without the cost of a division.
HWY_INLINE V reciprocal(V x) {
#if HWY_TARGET == HWY_AVX3
  const V rough = hn::ApproximateReciprocal(x);
  return hn::MulAdd(hn::NegMulAdd(x, rough, splat(1)), rough, rough);
#else
  return splat(1) / x;
#endif
}

template <std::size_t N>
HWY_INLINE V polynomial(V x, const std::array<float, N>& coefficients) {
  V sum = splat(coefficients[N - 1]);
#pragma GCC unroll 8
  for (std::size_t n = N - 1; n > 0; --n) {
    sum = hn::MulAdd(sum, x, splat(coefficients[n - 1]));
  }
  return sum;
}

/// e^τ is replaced by P = 1 + τQ, with these coefficients of Q, so that Q/P gives (1 − e^−τ)/τ with no cancellation.
/// P is Taylor's to τ³. The last three minimise the largest |1/P − e^−τ| over all τ > 0: that error reaches 3.2e-4, or
/// nearly, with alternating signs at τ = 0.88, 2.0, 3.6 and 6.6.
inline constexpr std::array<float, 6> growth = {1.0F, 0.5F, 1.0F / 6, 0.05488901F, -0.00718247F, 0.00610761F};

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

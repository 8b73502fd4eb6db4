// The passage of a photon through one wavelength bin, shared by the lattice and the sight lines.
#if defined(AFFRAY_LAYER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_LAYER_INL
#undef AFFRAY_LAYER_INL
#else
#define AFFRAY_LAYER_INL
#endif

#include "common/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// (1 − β²)(1 − z) a ct, where a = d ln λ/ds. The floor only keeps empty corners beyond the gas finite.
HWY_INLINE V redshift_rate(V z, V beta_squared) {
  return hn::Max(hn::MulAdd(z, z, splat(1) - z - beta_squared), splat(0.02F));
}

/// A bin's optical depth along a ray, over that of a ray across the flow at rest: γ f / (a ct).
HWY_INLINE V path_factor(V z, V beta_squared) {
  const V lag = splat(1) - z;
  return lag * lag * reciprocal(redshift_rate(z, beta_squared));
}

/// τ/cover, as a ratio of cubics in e^−τ. It gives the cover back to about 0.1% of itself.
HWY_INLINE V depth_per_cover(V cover) {
  constexpr std::array<float, 4> above = {1.7103510e-4F, 0.07955709F, 0.75840254F, 0.16186933F};
  constexpr std::array<float, 4> below = {1.6805650e-5F, 0.01702930F, 0.38948662F, 0.59346727F};
  const V clear = splat(1) - cover;
  return polynomial(clear, above) * reciprocal(polynomial(clear, below));
}

/// S + (I − S)e^−τ. `cover` is 1 − e^−τ for a path factor of one, and `glow` is cover × S. The exchange is linear in
/// both, so a photon gains exactly what the nodes around it lose.
HWY_INLINE V cross_layer(V intensity, V cover, V glow, V path) {
  const V scale = path * depth_per_cover(cover);
  const V depth = cover * scale;
  const V q = polynomial(depth, growth);
  return hn::MulAdd(glow * scale, q, intensity) / hn::MulAdd(depth, q, splat(1));
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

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

/// S + (I − S)e^−τ. `cover` is τ/(1 + τ/2) for a path factor of one, and `glow` is cover × S.
HWY_INLINE V cross_layer(V intensity, V cover, V glow, V path) {
  const V scale = path * reciprocal(hn::NegMulAdd(cover, splat(0.5F), splat(1)));
  const V depth = cover * scale;
  const V q = polynomial(depth, growth);
  return hn::MulAdd(glow * scale, q, intensity) / hn::MulAdd(depth, q, splat(1));
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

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
HWY_INLINE V cross_deep_layer(V intensity, V cover, V glow, V path) {
  const V scale = path * depth_per_cover(cover);
  const V depth = cover * scale;
  const V q = polynomial(depth, growth);
  return hn::MulAdd(glow * scale, q, intensity) / hn::MulAdd(depth, q, splat(1));
}

/// Most layers are thin, and up to this cover a short series is as good and needs no division.
inline constexpr float thin_cover = 0.4F;

HWY_INLINE bool is_thin(V cover) { return hn::AllTrue(floats, cover < splat(thin_cover)); }

/// (1 − e^−τ)/cover as a binomial series in the cover. The last term is raised to stand in for those left out.
HWY_INLINE std::array<V, 4> thin_series(V path) {
  const V linear = path * hn::NegMulAdd(path, splat(0.5F), splat(0.5F));
  const V square = linear * hn::NegMulAdd(path, splat(1.0F / 3), splat(2.0F / 3));
  return {path, linear, square, square * hn::NegMulAdd(path, splat(0.32F), splat(0.96F))};
}

HWY_INLINE V cross_thin_layer(V intensity, V cover, V glow, const std::array<V, 4>& series) {
  const V share = hn::MulAdd(hn::MulAdd(hn::MulAdd(series[3], cover, series[2]), cover, series[1]), cover, series[0]);
  return hn::MulAdd(share, hn::NegMulAdd(cover, intensity, glow), intensity);
}

HWY_INLINE V cross_layer(V intensity, V cover, V glow, V path) {
  return is_thin(cover) ? cross_thin_layer(intensity, cover, glow, thin_series(path))
                        : cross_deep_layer(intensity, cover, glow, path);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// What a step does to a photon, shared by the nodes, the lattice and the sight lines. docs/solver-3d.md has the
// symbols.
#if defined(AFFRAY_MARCH_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_MARCH_STEP_INL
#undef AFFRAY_MARCH_STEP_INL
#else
#define AFFRAY_MARCH_STEP_INL
#endif

#include "common/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// (1 − z)², which is f²/γ². The floor only keeps the filling of a row finite, where it reaches beyond c.
HWY_INLINE V lag_squared(V z) {
  const V lag = splat(1) - z;
  return hn::MulAdd(lag, lag, splat(1e-12F));
}

/// 1/p − 1, where p = γf/(a ct) is the optical depth of a step along a ray over that in gas at rest.
HWY_INLINE V shortening(V z, V beta_squared) { return (z - beta_squared) * rough_reciprocal(lag_squared(z)); }

/// (1 − p²)^−3/2, the comoving solid angle of an evolving beam that passes the centre at p. Taylor's series of its
/// inverse is within 1% up to 0.7 c.
HWY_INLINE V evolving_solid_angle(V z, V beta_squared) {
  constexpr std::array<float, 4> inverse = {1, -1.5F, 0.375F, 0.0625F};
  return rough_reciprocal(polynomial(hn::Min(hn::NegMulAdd(z, z, beta_squared), splat(0.9F)), inverse));
}

/// g = 1 − d ln c / d ln τ for the absorptance c = 1 − e^−τ: 0 in a thin step, and 1 in a black one. The first two
/// terms are Taylor's, and the third makes g(1) = 1; the error is at most 0.05.
HWY_INLINE V saturation(V absorptance) {
  const V squared = absorptance * absorptance;
  const V sixth = squared * squared * squared;
  return hn::MulAdd(sixth, splat(1.0F / 3), hn::MulAdd(squared, splat(1.0F / 6), absorptance * splat(0.5F)));
}

/// k = 1/(1 + (1 − g)(1/p − 1)), the absorptance along a ray over that for p = 1. It is exact in a thin and in a black
/// step, and to first order in p − 1 between them. `shortened` is `scale` × (1/p − 1).
HWY_INLINE V absorptance_ratio(V shortened, V unsaturated, V scale = splat(1)) {
  const V excess = shortened * unsaturated;
  return hn::NegMulAdd(excess, rough_reciprocal(hn::Max(scale + excess, splat(0.01F))), splat(1));
}

/// I + k (E − c I). It is linear in c and E, so a photon gains exactly what the nodes around it lose.
HWY_INLINE V collide(V intensity, V absorptance, V emission, V ratio) {
  return hn::MulAdd(ratio, hn::NegMulAdd(absorptance, intensity, emission), intensity);
}

/// ξ = 1/c − 1/τ − ½, how far beyond the middle of a step its light is emitted, in steps. The first term is Taylor's;
/// the others make it exact at τ = 2 and τ = ∞, and it is within 0.03 up to τ = 3.
HWY_INLINE V emission_offset(V absorptance) {
  const V squared = absorptance * absorptance;
  const V fourth = squared * squared;
  const V eighth = fourth * fourth;
  const V sixteenth = eighth * eighth;
  return hn::MulAdd(sixteenth * sixteenth, splat(0.27F),
                    hn::MulAdd(fourth, splat(0.1467F), absorptance * splat(1.0F / 12)));
}

/// The resistance r across several places, from their mean and their least. Resistances in series add. But where
/// opaque gas borders on thin gas, the surface lies between the nodes, and the thin side must not dim what leaves it.
HWY_INLINE V joint_resistance(V mean, V least) { return hn::Min(mean, splat(32) * hn::MulAdd(least, least, least)); }

/// σ = r/(1 + r), the part of free streaming that a step's own depth prevents.
HWY_INLINE V trapped_part(V resistance, V other_resistance) {
  const V joint =
      joint_resistance((resistance + other_resistance) * splat(0.5F), hn::Min(resistance, other_resistance));
  return splat(1) - reciprocal(splat(1) + joint);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

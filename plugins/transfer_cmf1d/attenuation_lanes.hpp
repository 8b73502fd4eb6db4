// Attenuation of attenuation.hpp, for a vector of floats. Highway includes this again for each instruction set.
#if defined(AFFRAY_CMF1D_ATTENUATION_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_CMF1D_ATTENUATION_LANES
#undef AFFRAY_CMF1D_ATTENUATION_LANES
#else
#define AFFRAY_CMF1D_ATTENUATION_LANES
#endif

#include <hwy/highway.h>

#include <numbers>

#include "lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::cmf1d::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, lane_count> floats;
using V = hn::Vec<decltype(floats)>;

HWY_INLINE V splat(float value) { return hn::Set(floats, value); }
HWY_INLINE V load(const float* from) { return hn::LoadU(floats, from); }
HWY_INLINE void store(V values, float* to) { hn::StoreU(values, floats, to); }

struct AttenuationLanes {
  V phi0, phi1, phi2, phi3, phi4;
};

HWY_INLINE AttenuationLanes attenuation_by_series(V tau) {
  V phi4 = hn::NegMulAdd(tau, splat(1.0F / 3628800), splat(1.0F / 362880));
  phi4 = hn::NegMulAdd(tau, hn::NegMulAdd(tau, phi4, splat(1.0F / 40320)), splat(1.0F / 5040));
  phi4 = hn::NegMulAdd(tau, hn::NegMulAdd(tau, phi4, splat(1.0F / 720)), splat(1.0F / 120));
  phi4 = hn::NegMulAdd(tau, phi4, splat(1.0F / 24));
  const V phi3 = hn::NegMulAdd(tau, phi4, splat(1.0F / 6));
  const V phi2 = hn::NegMulAdd(tau, phi3, splat(0.5F));
  const V phi1 = hn::NegMulAdd(tau, phi2, splat(1));
  return {hn::NegMulAdd(tau, phi1, splat(1)), phi1, phi2, phi3, phi4};
}

/// e^−τ. It is exactly zero where a float cannot hold it.
HWY_INLINE V transmission(V tau) {
  const V exponent = hn::Max(tau * splat(-std::numbers::log2e_v<float>), splat(-127));
  // Adding this leaves the biased whole part in the lowest bits, from where it is shifted into a float's exponent.
  const V rounder = splat(0x1p23F + 127);
  const V rounded = exponent + rounder;
  const V power =
      hn::BitCast(floats, hn::ShiftLeft<23>(hn::BitCast(hn::RebindToUnsigned<decltype(floats)>(), rounded)));
  const V rest = (exponent - (rounded - rounder)) * splat(std::numbers::ln2_v<float>);
  V series = hn::MulAdd(rest, hn::MulAdd(rest, splat(1.0F / 720), splat(1.0F / 120)), splat(1.0F / 24));
  series = hn::MulAdd(rest, hn::MulAdd(rest, series, splat(1.0F / 6)), splat(0.5F));
  return power * hn::MulAdd(rest, hn::MulAdd(rest, series, splat(1)), splat(1));
}

HWY_INLINE AttenuationLanes attenuation_over(V tau) {
  const auto thin = tau < splat(thin_depth);
  const AttenuationLanes series = attenuation_by_series(hn::Min(tau, splat(thin_depth)));
  const V inverse = splat(1) / hn::Max(tau, splat(thin_depth));
  const V phi0 = transmission(tau);
  const V phi1 = (splat(1) - phi0) * inverse;
  const V phi2 = (splat(1) - phi1) * inverse;
  const V phi3 = (splat(0.5F) - phi2) * inverse;
  return {hn::IfThenElse(thin, series.phi0, phi0), hn::IfThenElse(thin, series.phi1, phi1),
          hn::IfThenElse(thin, series.phi2, phi2), hn::IfThenElse(thin, series.phi3, phi3),
          hn::IfThenElse(thin, series.phi4, (splat(1.0F / 6) - phi3) * inverse)};
}

/// The same, and quicker if every depth is known to be thin.
HWY_INLINE AttenuationLanes attenuation_over(V tau, bool all_thin) {
  return all_thin ? attenuation_by_series(tau) : attenuation_over(tau);
}

/// What leaves a piece for a unit source on either face of its shell.
struct EmissionLanes {
  V inner, outer;
};

HWY_INLINE EmissionLanes emission(const AttenuationLanes& a, V tau, V height_from, V height_to) {
  const V both = tau * a.phi1;
  const V outer = hn::MulAdd(tau * a.phi2, height_to - height_from, both * height_from);
  return {both - outer, outer};
}

}  // namespace affray::cmf1d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

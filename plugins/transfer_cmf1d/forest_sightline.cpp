#include "forest_sightline.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "forest_sightline.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include "attenuation_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::cmf1d::HWY_NAMESPACE {

// All lanes look into the bin that lies the same number of bins from their own, so its values are one vector. They
// differ in how much of the leg lies in that bin.
HWY_FLATTEN void look_back(const ContinuumTables& gas, std::span<const Leg> legs, double bin_width,
                           const WavelengthLanes& wavelengths, SightlineLanes& seen) {
  constexpr float opaque = 1e-18F;
  const double bins_per_shift = 1 / bin_width;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(floats)) {
    const V phase = load(&wavelengths.phase[lane]);
    V intensity = splat(0);
    V transmitted = splat(1);
    for (const Leg& leg : legs) {
      const double near = leg.near_at * bins_per_shift;
      const double far = std::min(leg.far_at * bins_per_shift, near - 1e-9);
      const V legs_per_bin = splat(static_cast<float>(1 / (near - far)));
      const V rise = splat(static_cast<float>(leg.far_height - leg.near_height));
      const V near_height = splat(static_cast<float>(leg.near_height));
      const V length = splat(static_cast<float>(leg.length));
      const std::size_t own_bin = wavelengths.first_bin + lane;
      const float* const extinction = &gas.extinction[leg.shell][own_bin];
      const float* const inner_source = &gas.inner_source[leg.shell][own_bin];
      const float* const outer_source = &gas.outer_source[leg.shell][own_bin];
      const auto last = static_cast<std::ptrdiff_t>(std::floor(far));
      V done = splat(0);
      for (auto offset = static_cast<std::ptrdiff_t>(std::floor(near)) + 1; offset >= last; --offset) {
        const V to_blue_edge = splat(static_cast<float>(near - offset)) + phase;
        const V reached = offset == last ? splat(1) : hn::Clamp(to_blue_edge * legs_per_bin, splat(0), splat(1));
        const V tau = load(extinction + offset) * length * (reached - done);
        const AttenuationLanes a = attenuation_over(tau);
        const EmissionLanes emitted =
            emission(a, tau, hn::MulAdd(reached, rise, near_height), hn::MulAdd(done, rise, near_height));
        const V own =
            hn::MulAdd(emitted.inner, load(inner_source + offset), emitted.outer * load(outer_source + offset));
        intensity = hn::MulAdd(transmitted, own, intensity);
        transmitted *= a.phi0;
        done = reached;
      }
      transmitted = hn::IfThenZeroElse(transmitted < splat(opaque), transmitted);
      if (hn::AllTrue(floats, transmitted == splat(0))) {
        break;
      }
    }
    store(hn::ZeroIfNegative(intensity), &seen.intensity[lane]);
    store(transmitted, &seen.transmission[lane]);
  }
}

}  // namespace affray::cmf1d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::cmf1d {

HWY_EXPORT(look_back);

SightlineLanes look_through_forest(const ContinuumTables& gas, std::span<const Leg> legs, double bin_width,
                                   const WavelengthLanes& wavelengths) {
  [[maybe_unused]] const WithoutSubnormals flushing;
  SightlineLanes seen;
  HWY_DYNAMIC_DISPATCH(look_back)(gas, legs, bin_width, wavelengths, seen);
  return seen;
}

}  // namespace affray::cmf1d
#endif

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
HWY_FLATTEN void look_back(const ContinuumTables& gas, std::span<const BinCrossing> crossings,
                           const WavelengthLanes& wavelengths, SightlineLanes& seen) {
  constexpr float opaque = 1e-18F;
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(floats)) {
    const V phase = load(&wavelengths.phase[lane]);
    const float* const extinction = &gas.extinction[0][wavelengths.first_bin + lane];
    const float* const inner_source = &gas.inner_source[0][wavelengths.first_bin + lane];
    const float* const outer_source = &gas.outer_source[0][wavelengths.first_bin + lane];
    V intensity = splat(0);
    V transmitted = splat(1);
    for (const BinCrossing& bin : crossings) {
      const auto share = [&](float at) HWY_ATTR {
        return hn::Clamp(hn::MulAdd(phase, splat(bin.per_phase), splat(at)), splat(0), splat(1));
      };
      const V near = share(bin.start);
      const V far = share(bin.end);
      const V tau = load(extinction + bin.offset) * splat(bin.length) * (far - near);
      const AttenuationLanes a = attenuation_over(tau, hn::AllTrue(floats, tau < splat(thin_depth)));
      const EmissionLanes emitted = emission(a, tau, hn::MulAdd(far, splat(bin.rise), splat(bin.near_height)),
                                             hn::MulAdd(near, splat(bin.rise), splat(bin.near_height)));
      const V own =
          hn::MulAdd(emitted.inner, load(inner_source + bin.offset), emitted.outer * load(outer_source + bin.offset));
      intensity = hn::MulAdd(transmitted, own, intensity);
      transmitted *= a.phi0;
      if (hn::AllTrue(floats, transmitted < splat(opaque))) {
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

std::vector<BinCrossing> cross_bins(const ContinuumTables& gas, std::span<const Leg> legs, double bin_width) {
  std::vector<BinCrossing> crossings;
  for (const Leg& leg : legs) {
    const double near = leg.near_at / bin_width;
    const double far = leg.far_at / bin_width;
    const double per_bin = 1 / std::max(near - far, 1e-9);
    const auto first = static_cast<std::ptrdiff_t>(std::floor(near)) + 1;
    const auto last = std::min(static_cast<std::ptrdiff_t>(std::floor(far)), first - 1);
    const auto edge = [&](std::ptrdiff_t bin) { return static_cast<float>((near - bin) * per_bin); };
    // The outer ends are infinite, so that rounding loses nothing of even the shortest leg.
    for (std::ptrdiff_t bin = first; bin >= last; --bin) {
      crossings.push_back({static_cast<std::ptrdiff_t>(leg.shell * gas.extinction[0].size()) + bin,
                           bin == first ? -HUGE_VALF : edge(bin + 1), bin == last ? HUGE_VALF : edge(bin),
                           static_cast<float>(per_bin), static_cast<float>(leg.length),
                           static_cast<float>(leg.near_height), static_cast<float>(leg.far_height - leg.near_height)});
    }
  }
  return crossings;
}

SightlineLanes look_through_forest(const ContinuumTables& gas, std::span<const BinCrossing> crossings,
                                   const WavelengthLanes& wavelengths) {
  [[maybe_unused]] const WithoutSubnormals flushing;
  SightlineLanes seen;
  HWY_DYNAMIC_DISPATCH(look_back)(gas, crossings, wavelengths, seen);
  return seen;
}

}  // namespace affray::cmf1d
#endif

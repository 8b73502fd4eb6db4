#include "exchange_kernel.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exchange_kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::equilibrium::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, widest_vector> floats;
using V = hn::Vec<decltype(floats)>;

HWY_INLINE V splat(double value) { return hn::Set(floats, static_cast<float>(value)); }
HWY_INLINE double total(V values) { return hn::GetLane(hn::SumOfLanes(floats, values)); }

/// (1 − e^−τ)/τ to 10%, and exact in both limits.
HWY_INLINE V escape_probability(V depth) {
  const V limited = hn::Min(depth, splat(1e18));
  const V more = limited + splat(2);
  return more / hn::MulAdd(limited, more, splat(2));
}

}  // namespace

// Extinctions are in units of the longest path, which keeps every product within the range of a float.
HWY_FLATTEN void add_spectrum(const Spectrum& bins, const NodeGas& gas, Exchange& sums) {
  const double unit = gas.longest_path;
  const V continuum = splat(gas.continuum * unit);
  const V bin_length = splat(gas.bin_length / unit);
  V gain = splat(0);
  V emission = gain;
  V slope = gain;
  V shared = gain;
  V radiation = gain;
  V free_path = gain;
  for (std::size_t bin = 0; bin < bins.count; bin += hn::Lanes(floats)) {
    const auto load = [bin](const float* row) HWY_ATTR { return hn::LoadU(floats, row + bin); };
    const V absorption = load(bins.absorption) * splat(unit);
    const V smooth = hn::Min(absorption, continuum);
    const V lines = absorption - smooth;
    const V escaping = escape_probability(lines * bin_length);
    const V power = load(bins.power);
    const V thermal = load(bins.thermal);
    const V intensity = load(bins.intensity);
    gain = hn::MulAdd(power, load(bins.net_absorption) * splat(unit), gain);
    const V warming = load(bins.photon_temperature) * (splat(1) + thermal);
    const V emitted = power * hn::MulAdd(lines, escaping, smooth) * thermal;
    emission += emitted;
    slope = hn::MulAdd(emitted, warming, slope);
    const V to_neighbours = lines * (escape_probability(lines * splat(gas.cell_length / unit)) - escaping);
    shared = hn::MulAdd(power * to_neighbours * thermal, warming, shared);
    radiation = hn::MulAdd(power, intensity, radiation);
    free_path += power * intensity / hn::MulAdd(lines, hn::Sqrt(escaping), continuum + splat(1));
  }
  const double rate = bins.power_unit / unit;
  sums.gain += rate * total(gain);
  sums.emission += rate * total(emission);
  sums.emission_slope += rate / gas.temperature * total(slope);
  sums.shared_slope += rate / gas.temperature * total(shared);
  sums.radiation += bins.power_unit * total(radiation);
  sums.radiation_by_extinction += bins.power_unit * unit * total(free_path);
}

}  // namespace affray::equilibrium::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::equilibrium {

HWY_EXPORT(add_spectrum);

void add_spectrum(const Spectrum& bins, const NodeGas& gas, Exchange& sums) {
  HWY_DYNAMIC_DISPATCH(add_spectrum)(bins, gas, sums);
}

}  // namespace affray::equilibrium
#endif

#include "evolution/balance_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evolution/balance_kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::equilibrium::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Adds the whole vectors from `bin` on, and returns where they end.
template <class Tag>
HWY_INLINE std::size_t add_vectors(Tag tag, const DiagonalBins& bins, std::size_t bin, DiagonalSums& sums) {
  const auto one = hn::Set(tag, 1.0F);
  const auto length = hn::Set(tag, bins.bin_length);
  auto gained = hn::Zero(tag);
  auto intensity = gained;
  auto emitting = gained;
  auto passing = gained;
  auto stopping = gained;
  for (; bin + hn::Lanes(tag) <= bins.count; bin += hn::Lanes(tag)) {
    const auto absorbing = hn::LoadU(tag, bins.absorption + bin) * length;
    const auto depth = hn::Max(absorbing, hn::Set(tag, bins.continuum) * length);
    const auto passed = one / (one + depth);
    gained = hn::MulAdd(hn::LoadU(tag, bins.net_absorption + bin), length, gained);
    intensity += hn::LoadU(tag, bins.intensity + bin);
    emitting += absorbing / (one + absorbing);
    passing += passed;
    stopping = hn::MulAdd(depth, passed, stopping);
  }
  sums.gained += hn::GetLane(hn::SumOfLanes(tag, gained));
  sums.intensity += hn::GetLane(hn::SumOfLanes(tag, intensity));
  sums.emitting += hn::GetLane(hn::SumOfLanes(tag, emitting));
  sums.passing += hn::GetLane(hn::SumOfLanes(tag, passing));
  sums.stopping += hn::GetLane(hn::SumOfLanes(tag, stopping));
  return bin;
}

}  // namespace

HWY_FLATTEN DiagonalSums sum_diagonal(const DiagonalBins& bins) {
  DiagonalSums sums{};
  if (const std::size_t rest = add_vectors(hn::CappedTag<float, 16>(), bins, 0, sums); rest < bins.count) {
    add_vectors(hn::CappedTag<float, 1>(), bins, rest, sums);
  }
  return sums;
}

}  // namespace affray::equilibrium::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::equilibrium {

HWY_EXPORT(sum_diagonal);

DiagonalSums sum_diagonal(const DiagonalBins& bins) { return HWY_DYNAMIC_DISPATCH(sum_diagonal)(bins); }

}  // namespace affray::equilibrium
#endif

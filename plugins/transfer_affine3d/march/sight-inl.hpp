// One layer on a sight line.
#if defined(AFFRAY_SIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_SIGHT_INL
#undef AFFRAY_SIGHT_INL
#else
#define AFFRAY_SIGHT_INL
#endif

#include "march/sight_kernel.hpp"
#include "march/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

inline constexpr std::size_t run = LayerTable::run;
inline constexpr std::size_t vectors = run / lanes;
inline constexpr std::ptrdiff_t node_width = LayerTable::node_width;

/// From the lowest corner of a cell to each of the eight, in a LayerTable.
HWY_INLINE std::array<std::ptrdiff_t, 8> corner_offsets(const Layout& layout, std::ptrdiff_t width = node_width) {
  const std::ptrdiff_t x = layout.stride[0] * width;
  const std::ptrdiff_t y = layout.stride[1] * width;
  return {0, x, y, x + y, width, x + width, y + width, x + y + width};
}

/// c and E in the middle of a layer, and what they gain towards its end.
struct Sample {
  std::array<V, 2> middle;
  std::array<V, 2> gain;
};

HWY_INLINE Sample sample(const float* cell, const std::array<std::ptrdiff_t, 8>& corners,
                         const RayPlan::Stretch& stretch, std::size_t lane) {
  Sample gas{{splat(0), splat(0)}, {splat(0), splat(0)}};
#pragma GCC unroll 8
  for (std::size_t corner = 0; corner < 8; ++corner) {
#pragma GCC unroll 2
    for (std::size_t field = 0; field < 2; ++field) {
      const V value = load(cell + corners[corner] + field * run);
      gas.middle[field] = hn::MulAdd(splat(stretch.weights[corner][lane]), value, gas.middle[field]);
      gas.gain[field] = hn::MulAdd(splat(stretch.gains[corner][lane]), value, gas.gain[field]);
    }
  }
  return gas;
}

/// I′ = I + k(E − cI), and then I′ + 2ξ(ΔE − I′Δc): a deep layer emits from near its far side.
HWY_INLINE V cross_layer(V intensity, const Sample& gas, V shortened) {
  const V ratio = absorptance_ratio(shortened, splat(1) - saturation(gas.middle[0]));
  const V offset = emission_offset(gas.middle[0]) * splat(2);
  const V kept = hn::NegMulAdd(offset, gas.gain[0], splat(1));
  return hn::MulAdd(intensity, kept * hn::Max(hn::NegMulAdd(ratio, gas.middle[0], splat(1)), splat(0)),
                    hn::MulAdd(kept * ratio, gas.middle[1], offset * gas.gain[1]));
}

/// The gas of a layer's own parity, at the lowest corner of its cell.
HWY_INLINE const float* cell_of(const float* nodes, const RayPlan& plan, std::size_t layer,
                                std::ptrdiff_t width = node_width) {
  return nodes + plan.stretches[layer / widest_vector].node[layer % widest_vector] * width +
         width / 2 * ((plan.first_parity + layer) % 2);
}

HWY_INLINE void prefetch_cell(const float* cell, const std::array<std::ptrdiff_t, 8>& corners) {
#pragma GCC unroll 8
  for (const std::ptrdiff_t corner : corners) {
    __builtin_prefetch(cell + corner, 0, 2);
    __builtin_prefetch(cell + corner + run, 0, 2);
  }
}

/// Moves every photon up one lane. The reddest is left in `carried` for the next block, in exchange for the bluest.
HWY_INLINE void redshift(std::array<V, vectors>& photons, float& carried, std::size_t first_photon) {
  alignas(64) static constexpr std::array<std::int32_t, 16> from = {lanes - 1, 0, 1, 2,  3,  4,  5,  6,
                                                                    7,         8, 9, 10, 11, 12, 13, 14};
  V bluer = splat(carried);
#pragma GCC unroll 8
  for (V& vector : photons) {
    const V rotated = hn::TableLookupLanes(vector, hn::SetTableIndices(floats, from.data()));
    vector = hn::IfThenElse(hn::FirstN(floats, 1), bluer, rotated);
    bluer = rotated;
  }
  for (std::size_t n = 0; first_photon > 0 && n < vectors; ++n) {
    photons[n] = hn::IfThenElse(hn::Iota(floats, n * lanes) == splat(first_photon), splat(carried), photons[n]);
  }
  carried = hn::GetLane(bluer);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

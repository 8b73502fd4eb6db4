#include "march/sight_kernel.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/sight_kernel.cpp"
#include <hwy/foreach_target.h>

#include "march/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

constexpr std::size_t run = LayerTable::run;
constexpr std::size_t vectors = run / lanes;
constexpr std::ptrdiff_t node_width = LayerTable::node_width;
constexpr hn::RebindToSigned<Floats> integers;

/// Solves γ(1 − z) = f.
HWY_INLINE V place_of(V doppler, V p_squared) {
  const V sum = hn::MulAdd(doppler, doppler, splat(1));
  const V root = hn::Sqrt(hn::ZeroIfNegative(hn::NegMulAdd(sum, p_squared, doppler * doppler)));
  return hn::NegMulAdd(doppler, root, splat(1)) / sum;
}

/// The same along an evolving ray, where (1 + z)/(1 − z) = 1/f² + ξ².
HWY_INLINE V evolving_place_of(V doppler, V xi_squared) {
  const V squared = doppler * doppler;
  return hn::MulAdd(xi_squared - splat(1), squared, splat(1)) / hn::MulAdd(xi_squared + splat(1), squared, splat(1));
}

HWY_INLINE std::array<V, 8> trilinear_weights(const std::array<V, 3>& offset) {
  std::array<V, 8> weights = {splat(1)};
#pragma GCC unroll 3
  for (std::size_t axis = 0; axis < 3; ++axis) {
#pragma GCC unroll 4
    for (std::size_t corner = 0; corner < 1U << axis; ++corner) {
      weights[corner + (1U << axis)] = weights[corner] * offset[axis];
      weights[corner] *= splat(1) - offset[axis];
    }
  }
  return weights;
}

/// From the lowest corner of a cell to each of the eight, in a LayerTable.
HWY_INLINE std::array<std::ptrdiff_t, 8> corner_offsets(const Layout& layout) {
  const std::ptrdiff_t x = layout.stride[0] * node_width;
  const std::ptrdiff_t y = layout.stride[1] * node_width;
  return {0, x, y, x + y, node_width, x + node_width, y + node_width, x + y + node_width};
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
HWY_INLINE const float* cell_of(const float* nodes, const RayPlan& plan, std::size_t layer) {
  return nodes + plan.stretches[layer / widest_vector].node[layer % widest_vector] * node_width +
         2 * run * ((plan.first_parity + layer) % 2);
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

}  // namespace

HWY_FLATTEN void plan_ray(const Layout& layout, const SightRay& ray, float width, const float* redshifts,
                          RayPlan& plan) {
  plan.layers = ray.layers;
  plan.first_parity = ray.first_parity;
  const V p_squared = splat(ray.p_squared);
  V per_part = hn::IfThenElse(hn::FirstN(floats, 1), splat(1 / std::max(ray.first_part, 1e-6F)), splat(1));
  for (std::size_t layer = 0; layer < plan.layers; layer += lanes, per_part = splat(1)) {
    RayPlan::Stretch& stretch = plan.stretches[layer / widest_vector];
    const std::size_t lane = layer % widest_vector;
    const V doppler = splat(ray.first_doppler) * load(redshifts + layer);
    const V z = layout.evolves ? evolving_place_of(doppler, p_squared) : place_of(doppler, p_squared);
    const V shortened = hn::MulSub(shortening(z, hn::MulAdd(z, z, p_squared)) + splat(1), per_part, splat(1));
    store(layout.evolves ? splat(0) : shortened, &stretch.shortening[lane]);
    auto node = hn::Zero(integers);
    std::array<V, 3> middle;
    std::array<V, 3> exit;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const V index = clamp(hn::MulAdd(splat(ray.direction[axis]), z, splat(ray.closest[axis])), 0,
                            static_cast<float>(layout.extent[axis] - Layout::margin));
      const auto below = hn::ConvertTo(integers, index);
      node += below * hn::Set(integers, static_cast<std::int32_t>(layout.stride[axis]));
      middle[axis] = index - hn::ConvertTo(floats, below);
      exit[axis] = clamp(middle[axis] + splat(ray.direction[axis] * width / 2), 0, 1);
    }
    hn::StoreU(node, integers, &stretch.node[lane]);
    const std::array<V, 8> weights = trilinear_weights(middle);
    const std::array<V, 8> at_exit = trilinear_weights(exit);
#pragma GCC unroll 8
    for (std::size_t corner = 0; corner < 8; ++corner) {
      store(weights[corner], &stretch.weights[corner][lane]);
      store(at_exit[corner] - weights[corner], &stretch.gains[corner][lane]);
    }
  }
}

HWY_FLATTEN void follow_ray(const Layout& layout, const float* nodes, const RayPlan& plan, const RayPlan& next,
                            float* carried, SightPhotons& intensity, std::size_t first_photon) {
  const std::array<std::ptrdiff_t, 8> corners = corner_offsets(layout);
  std::array<V, vectors> photons;
  for (std::size_t n = 0; n < vectors; ++n) {
    photons[n] = load(&intensity[n * lanes]);
  }
  for (std::size_t layer = 0; layer < plan.layers; ++layer) {
    prefetch_cell(cell_of(nodes, next, std::min(layer, next.layers - 1)), corners);
    if (layer > 0 && (plan.first_parity + layer) % 2 == 0) {
      redshift(photons, *carried++, first_photon);
    }
    const RayPlan::Stretch& stretch = plan.stretches[layer / widest_vector];
    const std::size_t lane = layer % widest_vector;
    const float* const cell = cell_of(nodes, plan, layer);
#pragma GCC unroll 2
    for (std::size_t n = 0; n < vectors; ++n) {
      photons[n] =
          cross_layer(photons[n], sample(cell + n * lanes, corners, stretch, lane), splat(stretch.shortening[lane]));
    }
  }
  for (std::size_t layer = plan.layers; layer < next.layers; ++layer) {
    prefetch_cell(cell_of(nodes, next, layer), corners);
  }
  for (std::size_t n = 0; n < vectors; ++n) {
    store(hn::ZeroIfNegative(photons[n]), &intensity[n * lanes]);
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(plan_ray);
HWY_EXPORT(follow_ray);

void plan_ray(const Layout& layout, const SightRay& ray, float layer, std::span<const float> redshifts, RayPlan& plan) {
  HWY_DYNAMIC_DISPATCH(plan_ray)(layout, ray, layer, redshifts.data(), plan);
}

void follow_ray(const Layout& layout, const LayerTable& table, const RayPlan& plan, const RayPlan& next, float* carried,
                SightPhotons& photons, std::size_t first_photon) {
  HWY_DYNAMIC_DISPATCH(follow_ray)(layout, table.values(), plan, next, carried, photons, first_photon);
}

}  // namespace affray::affine
#endif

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

/// Solves γ(1 − z) = f for the middle of each layer. Planes are counted in the direction of travel, and the ray is at
/// the plane `start + speed × z`. Returns the plane of the first stop.
HWY_INLINE float place_layers(const SightRay& ray, const float* redshifts, float start, float speed, RayPlan& plan) {
  const V one = splat(1);
  const V p_squared = splat(ray.p_squared);
  const V last_stop = splat(static_cast<float>(plan.corner.size() - 3));
  V per_part = hn::IfThenElse(hn::FirstN(floats, 1), splat(1 / std::max(ray.first_part, 1e-6F)), one);
  float first_plane = 0;
  for (std::size_t layer = 0; layer < plan.layers; layer += lanes, per_part = one) {
    const V f = splat(ray.first_doppler) * load(redshifts + layer);
    const V sum = hn::MulAdd(f, f, one);
    const V z = hn::NegMulAdd(f, hn::Sqrt(hn::ZeroIfNegative(hn::NegMulAdd(sum, p_squared, f * f))), one) / sum;
    store((shortening(z, hn::MulAdd(z, z, p_squared)) + one) * per_part - one, &plan.shortening[layer]);
    const V plane = hn::MulAdd(splat(speed), z, splat(start));
    if (layer == 0) {
      first_plane = std::floor(hn::GetLane(plane));
    }
    const V place = hn::Min(hn::ZeroIfNegative((plane - splat(first_plane)) * splat(2)), last_stop);
    const auto behind = hn::ConvertTo(integers, place);
    hn::StoreU(behind, integers, &plan.behind[layer]);
    store(place - hn::ConvertTo(floats, behind), &plan.fraction[layer]);
  }
  return first_plane;
}

template <bool BetweenPlanes>
HWY_INLINE void sample_stop(const float* nodes, RayPlan& plan, std::size_t stop) {
  const std::ptrdiff_t u = plan.to_node[1] * node_width;
  const std::ptrdiff_t v = plan.to_node[2] * node_width;
  const std::ptrdiff_t w = plan.to_plane * node_width;
  const std::array<V, 4> weight = {splat(plan.weights[0][stop]), splat(plan.weights[1][stop]),
                                   splat(plan.weights[2][stop]), splat(plan.weights[3][stop])};
  const auto gas = [&](const float* at) HWY_ATTR { return BetweenPlanes ? load(at) + load(at + w) : load(at); };
  const float* at = nodes + plan.corner[stop] * node_width;
  float* out = plan.gas[stop];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < 4 * vectors; ++i, at += lanes, out += lanes) {
    const V near = hn::MulAdd(weight[1], gas(at + u), weight[0] * gas(at));
    store(hn::MulAdd(weight[3], gas(at + u + v), hn::MulAdd(weight[2], gas(at + v), near)), out);
  }
}

/// One layer, between the stops at `behind` and the next. A deep layer emits from near its far side, so its source
/// function is taken to change linearly across it.
HWY_INLINE V cross_layer(V intensity, const float* behind, V fraction, V shortened, V layer_width) {
  const V absorptance_rise = load(behind + node_width) - load(behind);
  const V emission_rise = load(behind + node_width + run) - load(behind + run);
  const V absorptance = hn::MulAdd(fraction, absorptance_rise, load(behind));
  const V emission = hn::MulAdd(fraction, emission_rise, load(behind + run));
  const V ratio = absorptance_ratio(shortened, splat(1) - saturation(absorptance));
  const V offset = hn::Min(emission_offset(absorptance) * layer_width, splat(1) - fraction);
  // I′ = I + k(E − cI), and then I′ + ξ(ΔE − I′Δc).
  const V kept = hn::NegMulAdd(offset, absorptance_rise, splat(1));
  return hn::MulAdd(intensity, kept * hn::ZeroIfNegative(hn::NegMulAdd(ratio, absorptance, splat(1))),
                    hn::MulAdd(kept * ratio, emission, offset * emission_rise));
}

/// Asks for the nodes in the planes of a plan, a few at a time.
class Prefetcher {
 public:
  Prefetcher(const float* nodes, const RayPlan& plan, std::size_t calls)
      : nodes_(nodes),
        corner_(plan.corner.data()),
        to_node_(plan.to_node),
        last_(2 * plan.stops + 1),
        each_call_(last_ / calls + 1) {}

  HWY_INLINE void operator()() {
    for (std::size_t i = 0; i < each_call_; ++i, next_ = std::min(next_ + 1, last_)) {
      const float* const node = nodes_ + (corner_[next_ / 4 * 2] + to_node_[next_ % 4]) * node_width;
      for (std::ptrdiff_t line = 0; line < node_width; line += widest_vector) {
        __builtin_prefetch(node + line, 0, 2);
      }
    }
  }

 private:
  const float* nodes_;
  const std::int32_t* corner_;
  std::array<std::ptrdiff_t, 4> to_node_;
  std::size_t last_;
  std::size_t each_call_;
  std::size_t next_ = 0;
};

/// Moves every photon up one lane. The reddest is left in `carried` for the next block, in exchange for the bluest.
HWY_INLINE void redshift(std::array<V, vectors>& photons, float& carried) {
  alignas(64) static constexpr std::array<std::int32_t, 16> from = {lanes - 1, 0, 1, 2,  3,  4,  5,  6,
                                                                    7,         8, 9, 10, 11, 12, 13, 14};
  V bluer = splat(carried);
#pragma GCC unroll 8
  for (V& vector : photons) {
    const V rotated = hn::TableLookupLanes(vector, hn::SetTableIndices(floats, from.data()));
    vector = hn::IfThenElse(hn::FirstN(floats, 1), bluer, rotated);
    bluer = rotated;
  }
  carried = hn::GetLane(bluer);
}

}  // namespace

HWY_FLATTEN void plan_ray(const Layout& layout, const SightRay& ray, float layer, const float* redshifts,
                          RayPlan& plan) {
  const auto steepest = static_cast<std::size_t>(
      std::ranges::max_element(ray.direction, {}, [](float part) { return std::abs(part); }) - ray.direction.begin());
  const float start = std::copysign(1.0F, ray.direction[steepest]) * ray.closest[steepest];
  const float speed = std::abs(ray.direction[steepest]);
  plan.layers = ray.layers;
  plan.first_parity = ray.first_parity;
  plan.layer_width = 2 * layer * speed;
  const float first_plane = place_layers(ray, redshifts, start, speed, plan);
  plan.stops = (plan.behind[plan.layers - 1] + 2) | 1;

  const std::array<std::size_t, 3> axes = {steepest, (steepest + 1) % 3, (steepest + 2) % 3};
  plan.to_node = {0, layout.stride[axes[1]], layout.stride[axes[2]], layout.stride[axes[1]] + layout.stride[axes[2]]};
  plan.to_plane = layout.stride[steepest];
  const std::array<float, 3> slope = {ray.direction[axes[0]] / speed, ray.direction[axes[1]] / speed,
                                      ray.direction[axes[2]] / speed};
  for (std::size_t n = 0; n < plan.stops; n += lanes) {
    const V plane = hn::MulAdd(hn::Iota(floats, n), splat(0.5F), splat(first_plane));
    auto node = hn::Zero(integers);
    std::array<V, 3> beyond;
    for (std::size_t i = 0; i < 3; ++i) {
      const V intercept = splat(i == 0 ? 0 : ray.closest[axes[i]] - slope[i] * start);
      const V index = clamp(hn::MulAdd(splat(slope[i]), plane, intercept), 0,
                            static_cast<float>(layout.extent[axes[i]] - Layout::margin));
      const auto below = hn::ConvertTo(integers, index);
      node += below * hn::Set(integers, static_cast<std::int32_t>(layout.stride[axes[i]]));
      beyond[i] = index - hn::ConvertTo(floats, below);
    }
    hn::StoreU(node, integers, &plan.corner[n]);
    const V each_plane = hn::IfThenElse(hn::Floor(plane) == plane, splat(1), splat(0.5F));
    const V far = each_plane * beyond[2];
    store((splat(1) - beyond[1]) * (each_plane - far), plan.weights[0] + n);
    store(beyond[1] * (each_plane - far), plan.weights[1] + n);
    store((splat(1) - beyond[1]) * far, plan.weights[2] + n);
    store(beyond[1] * far, plan.weights[3] + n);
  }
}

// All stops are sampled before the first layer, so that no branch depends on where they fall.
HWY_FLATTEN void follow_ray(const float* nodes, RayPlan& plan, const RayPlan& next, float* carried,
                            SightPhotons& intensity) {
  sample_stop<false>(nodes, plan, 0);
  for (std::size_t stop = 1, stops = plan.stops; stop < stops; stop += 2) {
    sample_stop<true>(nodes, plan, stop);
    sample_stop<false>(nodes, plan, stop + 1);
  }
  Prefetcher prefetch(nodes, next, plan.layers);
  const std::int32_t* const behind = plan.behind.data();
  const float* const fraction = plan.fraction.data();
  const float* const shortened = plan.shortening.data();
  const float* const gas = plan.gas[0];
  const V layer_width = splat(plan.layer_width);
  std::array<V, vectors> photons;
  for (std::size_t n = 0; n < vectors; ++n) {
    photons[n] = load(&intensity[n * lanes]);
  }
  for (std::size_t layer = 0, layers = plan.layers, parity = plan.first_parity; layer < layers; ++layer, parity ^= 1) {
    prefetch();
    if (layer > 0 && parity == 0) {
      redshift(photons, *carried++);
    }
    const float* const stop = gas + behind[layer] * node_width + 2 * run * parity;
#pragma GCC unroll 4
    for (std::size_t n = 0; n < vectors; ++n) {
      photons[n] =
          cross_layer(photons[n], stop + n * lanes, splat(fraction[layer]), splat(shortened[layer]), layer_width);
    }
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

RayPlan::RayPlan(const Layout& layout, std::size_t most_layers)
    : shortening(most_layers),
      behind(most_layers),
      fraction(most_layers),
      corner(whole_vectors(2 * std::ranges::max(layout.extent) + 16)),
      weights(4, corner.size()),
      gas(corner.size(), LayerTable::node_width) {}

void plan_ray(const Layout& layout, const SightRay& ray, float layer, std::span<const float> redshifts, RayPlan& plan) {
  HWY_DYNAMIC_DISPATCH(plan_ray)(layout, ray, layer, redshifts.data(), plan);
}

void follow_ray(const LayerTable& table, RayPlan& plan, const RayPlan& next, float* carried, SightPhotons& photons) {
  HWY_DYNAMIC_DISPATCH(follow_ray)(table.values(), plan, next, carried, photons);
}

}  // namespace affray::affine
#endif

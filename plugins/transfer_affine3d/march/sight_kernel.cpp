#include "march/sight_kernel.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/sight_kernel.cpp"
#include <hwy/foreach_target.h>

#include "march/sight-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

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
    store(z, &stretch.place[lane]);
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

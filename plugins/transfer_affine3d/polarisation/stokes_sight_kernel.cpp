#include "polarisation/stokes_sight_kernel.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "polarisation/stokes_sight_kernel.cpp"
#include <hwy/foreach_target.h>

#include "march/sight-inl.hpp"
#include "polarisation/dipole-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

constexpr std::ptrdiff_t dipole_width = LayerTable::dipole_width;

HWY_INLINE Tensor sample_dipole(const float* cell, const std::array<std::ptrdiff_t, 8>& corners,
                                const RayPlan::Stretch& stretch, std::size_t lane) {
  Tensor dipole = {splat(0), splat(0), splat(0), splat(0), splat(0)};
#pragma GCC unroll 8
  for (std::size_t corner = 0; corner < 8; ++corner) {
    const float* const words = cell + corners[corner];
    const Tensor at_corner = unpacked({load(words), load(words + run), load(words + 2 * run)});
#pragma GCC unroll 5
    for (std::size_t i = 0; i < tensor_size; ++i) {
      dipole[i] = hn::MulAdd(splat(stretch.weights[corner][lane]), at_corner[i], dipole[i]);
    }
  }
  return dipole;
}

HWY_INLINE void prefetch_dipole(const float* cell, const std::array<std::ptrdiff_t, 8>& corners) {
#pragma GCC unroll 8
  for (const std::ptrdiff_t corner : corners) {
#pragma GCC unroll 3
    for (std::size_t i = 0; i < packed_tensor_size; ++i) {
      __builtin_prefetch(cell + corner + i * run, 0, 2);
    }
  }
}

template <std::size_t Count>
HWY_INLINE void follow(const Layout& layout, const LayerTable& table, const RayPlan& plan, const DipolePlan& dipoles,
                       const RayPlan& next, float* carried, StokesPhotons& light, std::size_t first_photon) {
  const std::array<std::ptrdiff_t, 8> corners = corner_offsets(layout);
  const std::array<std::ptrdiff_t, 8> dipole_corners = corner_offsets(layout, dipole_width);
  std::array<std::array<V, vectors>, Count> photons;
  for (std::size_t i = 0; i < Count * vectors; ++i) {
    photons[i / vectors][i % vectors] = load(&light[i / vectors][i % vectors * lanes]);
  }
  for (std::size_t layer = 0; layer < plan.layers; ++layer) {
    const std::size_t ahead = std::min(layer, next.layers - 1);
    prefetch_cell(cell_of(table.values(), next, ahead), corners);
    prefetch_dipole(cell_of(table.dipoles(), next, ahead, dipole_width), dipole_corners);
    if (layer > 0 && (plan.first_parity + layer) % 2 == 0) {
#pragma GCC unroll 3
      for (std::size_t row = 0; row < Count; ++row) {
        redshift(photons[row], *carried++, first_photon);
      }
    }
    const RayPlan::Stretch& stretch = plan.stretches[layer / widest_vector];
    const auto& weights = dipoles.stretches[layer / widest_vector].weights;
    const std::size_t lane = layer % widest_vector;
    for (std::size_t n = 0; n < vectors; ++n) {
      const Sample gas = sample(cell_of(table.values(), plan, layer) + n * lanes, corners, stretch, lane);
      const Tensor dipole =
          sample_dipole(cell_of(table.dipoles(), plan, layer, dipole_width) + n * lanes, dipole_corners, stretch, lane);
      // M is taken to change along the layer as c does.
      const V growth = gas.gain[0] * rough_reciprocal(gas.middle[0] + splat(1e-6F));
#pragma GCC unroll 3
      for (std::size_t row = 0; row < Count; ++row) {
        V more = splat(0);
#pragma GCC unroll 5
        for (std::size_t i = 0; i < tensor_size; ++i) {
          more = hn::MulAdd(splat(weights[row][i][lane]), dipole[i], more);
        }
        const Sample seen{{gas.middle[0], gas.middle[1] + more}, {gas.gain[0], hn::MulAdd(growth, more, gas.gain[1])}};
        photons[row][n] = cross_layer(photons[row][n], seen, splat(stretch.shortening[lane]));
      }
    }
  }
  for (std::size_t i = 0; i < Count * vectors; ++i) {
    store(hn::ZeroIfNegative(photons[i / vectors][i % vectors]), &light[i / vectors][i % vectors * lanes]);
  }
}

}  // namespace

HWY_FLATTEN void plan_dipoles(const Layout& layout, const SightRay& ray, const Frame& frame, const RayPlan& plan,
                              DipolePlan& dipoles) {
  for (std::size_t layer = 0; layer < plan.layers; layer += lanes) {
    const std::size_t lane = layer % widest_vector;
    const V z = load(&plan.stretches[layer / widest_vector].place[lane]);
    Position position;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      position.beta[axis] = hn::MulAdd(z, splat(ray.direction[axis] * layout.cell[axis]),
                                       splat(layout.coordinate(axis, ray.closest[axis])));
    }
    const auto [up, left] = Boost(position).axes(frame);
    const Tensor first = square_weights(up);
    const Tensor second = square_weights(left);
    const Tensor mixed = product_weights(up, left);
    auto& weights = dipoles.stretches[layer / widest_vector].weights;
    for (std::size_t i = 0; i < tensor_size; ++i) {
      store(first[i] + second[i], &weights[0][i][lane]);
      store(first[i] + first[i], &weights[1][i][lane]);
      store(hn::MulAdd(splat(2), mixed[i], first[i] + second[i]), &weights[2][i][lane]);
    }
  }
}

HWY_FLATTEN void follow_polarised_ray(const Layout& layout, const LayerTable& table, const RayPlan& plan,
                                      const DipolePlan& dipoles, const RayPlan& next, float* carried,
                                      StokesPhotons& photons, std::size_t count, std::size_t first_photon) {
  count == 1 ? follow<1>(layout, table, plan, dipoles, next, carried, photons, first_photon)
             : follow<3>(layout, table, plan, dipoles, next, carried, photons, first_photon);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(plan_dipoles);
HWY_EXPORT(follow_polarised_ray);

void plan_dipoles(const Layout& layout, const SightRay& ray, const Frame& frame, const RayPlan& plan,
                  DipolePlan& dipoles) {
  HWY_DYNAMIC_DISPATCH(plan_dipoles)(layout, ray, frame, plan, dipoles);
}

void follow_polarised_ray(const Layout& layout, const LayerTable& table, const RayPlan& plan, const DipolePlan& dipoles,
                          const RayPlan& next, float* carried, StokesPhotons& photons, std::size_t count,
                          std::size_t first_photon) {
  HWY_DYNAMIC_DISPATCH(follow_polarised_ray)(layout, table, plan, dipoles, next, carried, photons, count, first_photon);
}

}  // namespace affray::affine
#endif

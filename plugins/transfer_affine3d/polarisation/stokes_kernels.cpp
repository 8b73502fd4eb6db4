#include "polarisation/stokes_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "polarisation/stokes_kernels.cpp"
#include <hwy/foreach_target.h>

#include "march/step-inl.hpp"
#include "polarisation/dipole-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// 1, or 0 for a photon that the core stops or renews.
HWY_INLINE V clear_of_core(const Layout& layout, const Position& centre, const Beam& beam, float step) {
  const Position position = centre.moved(layout, {beam.offset[0] - 0.5F, beam.offset[1] - 0.5F, beam.offset[2] - 0.5F});
  const V z = position.along(beam.direction);
  const V chord_squared = hn::MulAdd(z, z, splat(layout.core * layout.core) - position.squared());
  const V nearest = hn::ZeroIfNegative(hn::Max(z - splat(step / 2), splat(-step) - z));
  return hn::IfThenZeroElse(nearest * nearest < chord_squared, splat(1));
}

template <bool Evolves>
HWY_INLINE void step_stokes(const Layout& layout, const StepFields& fields, const float* followed,
                            std::span<const BeamStep> beams, std::ptrdiff_t at, const Position& centre) {
  const Trilinear absorptance(layout, fields.absorptance + at);
  const auto component = [&](std::size_t i) HWY_ATTR { return Trilinear(layout, fields.dipole[i] + at); };
  const std::array<Trilinear, tensor_size> dipole = {component(0), component(1), component(2), component(3),
                                                     component(4)};
  const V unsaturated = splat(1) - saturation(absorptance.at({0.5F, 0.5F, 0.5F}));
  const V beta_squared = centre.squared();
  const float reach = layout.reach_of_core(fields.step);
  const bool near_core = !hn::AllFalse(floats, beta_squared < splat(reach * reach));
  const Boost boost(centre);
  for (const BeamStep& step : beams) {
    const Beam& beam = step.before;
    const ComovingAxes axes = Evolves ? boost.evolving_axes(*beam.frame) : boost.axes(*beam.frame);
    Tensor emission;
#pragma GCC unroll 5
    for (std::size_t i = 0; i < tensor_size; ++i) {
      emission[i] = dipole[i].at(beam.offset);
    }
    const Vector turned = times(emission, axes[0]);
    const V first = inner(turned, axes[0]);
    const V mixed = inner(turned, axes[1]);
    const V second = inner(times(emission, axes[1]), axes[1]);

    const V z = centre.along(beam.direction);
    V lit = load(followed + at + step.shift);
    lit = near_core ? lit * clear_of_core(layout, centre, beam, fields.step) : lit;
    const V ratio = Evolves ? lit : lit * absorptance_ratio(z - beta_squared, unsaturated, lag_squared(z));
    const V passed = hn::NegMulAdd(ratio, absorptance.at(beam.offset), lit);
    float* const intensity = beam.photons + at;
    float* const q = intensity + beam.to_next_stokes;
    float* const u = q + beam.to_next_stokes;
    store(hn::MulAdd(ratio, first + second, load(intensity)), intensity);
    store(hn::MulAdd(ratio, first - second, passed * load(q)), q);
    store(hn::MulAdd(ratio, mixed + mixed, passed * load(u)), u);
  }
}

template <bool Evolves>
HWY_INLINE void gather_tensor(const Layout& layout, std::span<const BeamStep> beams, std::ptrdiff_t lowest_slot,
                              const Position& node, std::array<V, tensor_size + 1>& sums) {
  const Boost boost(node);
  const V beta_squared = node.squared();
  for (const BeamStep& step : beams) {
    const Beam& beam = step.after;
    const V z = node.along(beam.direction);
    const V weight =
        splat(beam.weight) * (Evolves ? evolving_solid_angle(z, beta_squared) : rough_reciprocal(lag_squared(z)));
    const auto arriving = [&](std::ptrdiff_t stokes) HWY_ATTR {
      return weight * Corners(layout, beam.photons + stokes * beam.to_next_stokes + lowest_slot)
                          .mirrored_mean(beam.corner_weights);
    };
    const V intensity = arriving(0);
    const V q = arriving(1);
    const V u = arriving(2);
    const auto [up, left] = Evolves ? boost.evolving_axes(*beam.frame) : boost.axes(*beam.frame);
    // (I + Q) e₁e₁ + (I − Q) e₂e₂ + U (e₁e₂ + e₂e₁)
    Vector with_up;
    Vector with_left;
#pragma GCC unroll 3
    for (std::size_t i = 0; i < 3; ++i) {
      with_up[i] = hn::MulAdd(intensity + q, up[i], u * left[i]);
      with_left[i] = hn::MulAdd(intensity - q, left[i], u * up[i]);
    }
    constexpr std::array<std::size_t, tensor_size> rows = {0, 1, 0, 0, 1};
    constexpr std::array<std::size_t, tensor_size> columns = {0, 1, 1, 2, 2};
#pragma GCC unroll 5
    for (std::size_t i = 0; i < tensor_size; ++i) {
      sums[i] = hn::MulAdd(up[rows[i]], with_up[columns[i]], hn::MulAdd(left[rows[i]], with_left[columns[i]], sums[i]));
    }
    sums[tensor_size] += intensity + intensity;
  }
}

}  // namespace

// `fields` is a copy, so that no store of a photon can change it.
HWY_FLATTEN void step_stokes_plane(const Layout& __restrict layout, const StepFields fields, const float* followed,
                                   std::span<const BeamStep> beams, int plane) {
  const std::vector<Row>& rows = layout.photon_rows[plane];
  for (std::size_t index = 0; index < rows.size(); ++index) {
    prefetch_row(layout, beams, plane, index + 1, 1);
    prefetch_row(layout, beams, plane, index + 1, 2);
    along_row(layout, plane, rows[index], {0.5F, 0.5F, 0.5F},
              [&](std::ptrdiff_t at, int, const Position& centre) HWY_ATTR {
                layout.evolves ? step_stokes<true>(layout, fields, followed, beams, at, centre)
                               : step_stokes<false>(layout, fields, followed, beams, at, centre);
              });
  }
}

HWY_FLATTEN void gather_tensor_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add,
                                     Arrivals& sums) {
  for (const Row& row : layout.gas_rows[plane]) {
    along_row(layout, plane, row, {}, [&](std::ptrdiff_t at, int k, const Position& node) HWY_ATTR {
      std::array<V, tensor_size + 1> tensor;
      for (std::size_t i = 0; i < tensor.size(); ++i) {
        tensor[i] = add ? load(sums.tensor[i] + row.packed + k) : splat(0);
      }
      const std::ptrdiff_t lowest_slot = at - layout.index(1, 1, 1);
      layout.evolves ? gather_tensor<true>(layout, beams, lowest_slot, node, tensor)
                     : gather_tensor<false>(layout, beams, lowest_slot, node, tensor);
      for (std::size_t i = 0; i < tensor.size(); ++i) {
        store(tensor[i], sums.tensor[i] + row.packed + k);
      }
    });
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(step_stokes_plane);
HWY_EXPORT(gather_tensor_plane);

void step_stokes_plane(const Layout& layout, const StepFields& fields, const float* followed,
                       std::span<const BeamStep> beams, int plane) {
  HWY_DYNAMIC_DISPATCH(step_stokes_plane)(layout, fields, followed, beams, plane);
}

void gather_tensor_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums) {
  HWY_DYNAMIC_DISPATCH(gather_tensor_plane)(layout, beams, plane, add, sums);
}

}  // namespace affray::affine
#endif

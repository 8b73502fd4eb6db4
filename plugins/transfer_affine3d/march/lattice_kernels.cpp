#include "march/lattice_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/lattice_kernels.cpp"
#include <hwy/foreach_target.h>

#include "march/rows-inl.hpp"
#include "march/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// The gas around a vector of slots, which the photons of all directions share.
struct Cell {
  HWY_INLINE Cell(const Layout& layout, const StepFields& fields, std::ptrdiff_t slot, const Position& middle)
      : at(slot),
        centre(middle),
        beta_squared(middle.squared()),
        absorptance(layout, fields.absorptance + slot),
        emission(layout, fields.emission + slot),
        unsaturated(splat(1) - saturation(absorptance.at({0.5F, 0.5F, 0.5F}))) {}

  /// k
  HWY_INLINE V ratio_for(const Beam& beam) const {
    const V z = centre.along(beam.direction);
    return absorptance_ratio(z - beta_squared, unsaturated, lag_squared(z));
  }

  std::ptrdiff_t at;
  Position centre;
  V beta_squared;
  Trilinear absorptance;
  Trilinear emission;
  V unsaturated;
};

/// σ (P′R − PR). A photon that is trapped for part of its step keeps its place in the field R for that part.
HWY_INLINE V trapping(const Layout& layout, const StepFields& fields, const Cell& cell, const Trilinear& outgoing,
                      const BeamStep& beam) {
  const std::ptrdiff_t to = cell.at + beam.shift;
  const V rise =
      Corners(layout, fields.outgoing + to).mean(beam.after.corner_weights) - outgoing.at(beam.before.offset);
  return rise * trapped_part(load(fields.resistance + cell.at), load(fields.resistance + to));
}

/// 1/u, where u is the weight by which stationary photons are counted. With it the trapping makes none, and what it
/// leaves of the flight is the flow's drift.
HWY_INLINE V per_weight(const Cell& cell, const Beam& beam) {
  const V z = cell.centre.along(beam.direction);
  const V lag = lag_squared(z);
  const V rate = hn::Max(lag + (z - cell.beta_squared), splat(0.02F));
  return hn::MulAdd(hn::MulSub(lag, lag, rate), rough_reciprocal(rate), splat(1));
}

/// By how much a photon is quicker than the lattice.
HWY_INLINE V lead_of(const Layout& layout, const Position& position, const Beam& beam, V resistance) {
  const V z = position.along(beam.direction);
  if (layout.evolves) {
    // (1 − β²)/√(1 − p²) − 1, for the part of the flight that the trapping leaves.
    const V across = hn::Sqrt(hn::Max(hn::MulAdd(z, z, splat(1) - position.squared()), splat(0.02F)));
    return (splat(1) - position.squared() - across) * rough_reciprocal(hn::MulAdd(across, resistance, across));
  }
  // 1/(a ct) − 1
  return z * (position.squared() - z) *
         rough_reciprocal(hn::Max(lag_squared(z) + z - position.squared(), splat(0.02F)));
}

/// A photon that leaves the core starts with the core's intensity. For the part of its next step that lies inside, a
/// photon shows the nodes the local source function: it then adds nothing to their balance, which stays conservative.
HWY_INLINE V step_near_core(const Layout& layout, const StepFields& fields, const Beam& beam, const Cell& cell,
                            V intensity, V trapped) {
  const V step = splat(fields.step);
  const V per_step = splat(1 / fields.step);
  const V core = splat(layout.core);
  const Position position = cell.centre.moved(layout, {beam.offset[0] - 0.5F, beam.offset[1] - 0.5F,  //
                                                       beam.offset[2] - 0.5F});
  const V z = position.along(beam.direction);
  const V chord_squared = hn::MulAdd(z, z, core * core - position.squared());
  const V absorptance = cell.absorptance.at(beam.offset);
  const V emission = cell.emission.at(beam.offset);
  const V ratio = cell.ratio_for(beam);
  const V end = hn::MulAdd(step, splat(0.5F), z);
  const V nearest = hn::ZeroIfNegative(hn::Abs(end) - step);
  if (hn::AllFalse(floats, nearest * nearest < chord_squared)) {
    return collide(intensity, absorptance, emission, ratio) + trapped;
  }
  const V chord = hn::Sqrt(hn::ZeroIfNegative(chord_squared));
  const V mu = (chord - core * core) / (core * (splat(1) - chord));
  const V emitted =
      hn::ZeroIfNegative(hn::MulAdd(mu, Corners(layout, fields.core_gradient + cell.at).mean(beam.corner_weights),
                                    Corners(layout, fields.core_thermal + cell.at).mean(beam.corner_weights)));
  const auto leaves_by = [&](V place) HWY_ATTR {
    return hn::And(chord_squared > splat(0), hn::And(place - step < chord, place >= chord));
  };
  const V part_outside = hn::IfThenElse(leaves_by(end), hn::Max((end - chord) * per_step, splat(1e-6F)), splat(1));
  const V part_ratio = ratio * part_outside / hn::MulAdd(cell.unsaturated, splat(1) - part_outside, part_outside);
  const V crossed =
      hn::MulAdd(part_outside, trapped,
                 collide(hn::IfThenElse(leaves_by(end), emitted, intensity), absorptance, emission, part_ratio));
  const V outside_value = hn::IfThenElse(leaves_by(end + step), emitted, crossed);
  const V inside_value =
      hn::IfThenElse(absorptance > splat(0), emission / (absorptance + splat(1e-36F)) + trapped, crossed);
  const V inside = hn::ZeroIfNegative(hn::Min(end + step, chord) - hn::Max(end, hn::Neg(chord))) * per_step;
  return hn::MulAdd(inside, inside_value - outside_value, outside_value);
}

enum class Collision { plain, near_core, evolving };

template <bool Deep, Collision Kind>
HWY_INLINE void step_cell(const Layout& layout, const StepFields& fields, const float* followed,
                          std::span<const BeamStep> beams, std::ptrdiff_t at, const Position& centre) {
  const Cell cell(layout, fields, at, centre);
  const Trilinear outgoing(layout, fields.outgoing + at);
  for (const BeamStep& beam : beams) {
    float* const photons = beam.before.photons + at;
    V trapped = Deep ? trapping(layout, fields, cell, outgoing, beam) : splat(0);
    if constexpr (Deep && Kind != Collision::evolving) {
      trapped *= per_weight(cell, beam.before);
    }
    V intensity;
    if constexpr (Kind == Collision::near_core) {
      intensity = load(followed + at) * step_near_core(layout, fields, beam.before, cell, load(photons), trapped);
    } else {
      intensity = collide(load(photons), cell.absorptance.at(beam.before.offset), cell.emission.at(beam.before.offset),
                          Kind == Collision::evolving ? splat(1) : cell.ratio_for(beam.before));
      intensity = Deep ? intensity + trapped : intensity;
    }
    // Slots that are not followed stay dark, since they become the photons that enter.
    store(intensity * load(followed + at + beam.shift), photons);
  }
}

}  // namespace

// `fields` is a copy, so that no store of a photon can change it.
HWY_FLATTEN void step_plane(const Layout& __restrict layout, const StepFields fields, const float* followed,
                            std::span<const BeamStep> beams, int plane) {
  const float near_core = layout.reach_of_core(fields.step);
  const std::vector<Row>& rows = layout.photon_rows[plane];
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Row& row = rows[index];
    prefetch_row(layout, beams, plane, index + 2);
    along_row(layout, plane, row, {0.5F, 0.5F, 0.5F}, [&](std::ptrdiff_t at, int, const Position& centre) HWY_ATTR {
      const bool deep = !hn::AllTrue(floats, load(fields.resistance + at) == splat(0));
      if (layout.evolves) {
        deep ? step_cell<true, Collision::evolving>(layout, fields, followed, beams, at, centre)
             : step_cell<false, Collision::evolving>(layout, fields, followed, beams, at, centre);
      } else if (hn::AllFalse(floats, centre.squared() < splat(near_core * near_core))) {
        deep ? step_cell<true, Collision::plain>(layout, fields, followed, beams, at, centre)
             : step_cell<false, Collision::plain>(layout, fields, followed, beams, at, centre);
      } else {
        deep ? step_cell<true, Collision::near_core>(layout, fields, followed, beams, at, centre)
             : step_cell<false, Collision::near_core>(layout, fields, followed, beams, at, centre);
      }
    });
  }
}

HWY_FLATTEN void gather_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add,
                              Arrivals& sums) {
  const std::ptrdiff_t to_lowest_slot = -layout.index(1, 1, 1);
  for (const Row& row : layout.gas_rows[plane]) {
    float* const thin_sums = &sums.thin[row.packed];
    float* const black_sums = &sums.black[row.packed];
    along_row(layout, plane, row, {}, [&](std::ptrdiff_t at, int k, const Position& node) HWY_ATTR {
      const V beta_squared = node.squared();
      V thin = add ? load(thin_sums + k) : splat(0);
      V black = add ? load(black_sums + k) : splat(0);
      for (const BeamStep& step : beams) {
        const Beam& beam = step.after;
        const V z = node.along(beam.direction);
        // The comoving solid angle is f⁻² dΩ; the factor γ⁻² cancels in the mean. A black step weighs it by 1/p.
        const V aberration = rough_reciprocal(lag_squared(z));
        const V arriving = Corners(layout, beam.photons + at + to_lowest_slot).mirrored_mean(beam.corner_weights) *
                           (splat(beam.weight) * aberration);
        thin += arriving;
        black = hn::MulAdd(arriving, hn::MulAdd(z - beta_squared, aberration, splat(1)), black);
      }
      store(thin, thin_sums + k);
      store(black, black_sums + k);
    });
  }
}

HWY_FLATTEN void gather_evolving_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add,
                                       Arrivals& sums) {
  const std::ptrdiff_t to_lowest_slot = -layout.index(1, 1, 1);
  for (const Row& row : layout.gas_rows[plane]) {
    along_row(layout, plane, row, {}, [&](std::ptrdiff_t at, int k, const Position& node) HWY_ATTR {
      const V beta_squared = node.squared();
      V sum = add ? load(&sums.thin[row.packed + k]) : splat(0);
      for (const BeamStep& step : beams) {
        const Beam& beam = step.after;
        sum = hn::MulAdd(Corners(layout, beam.photons + at + to_lowest_slot).mirrored_mean(beam.corner_weights),
                         splat(beam.weight) * evolving_solid_angle(node.along(beam.direction), beta_squared), sum);
      }
      // A step is equally deep in all directions.
      store(sum, &sums.thin[row.packed + k]);
      store(sum, &sums.black[row.packed + k]);
    });
  }
}

HWY_FLATTEN void fill_beam(const Layout& layout, const float* field, const float* followed, const Beam& beam) {
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : layout.photon_rows[plane]) {
      for (std::ptrdiff_t at = layout.start(plane, row), end = at + row.length; at < end; at += lanes) {
        store(Corners(layout, field + at).mean(beam.corner_weights) * load(followed + at), beam.photons + at);
      }
    }
  }
}

HWY_FLATTEN void correct_drift(const Layout& layout, const StepFields& fields, const float* followed, const Beam& beam,
                               float distance, FloatArray& scratch) {
  std::array<V, 3> per_speed;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    per_speed[axis] = splat(distance * beam.direction[axis] / layout.cell[axis] / 2);
  }
  const std::array<std::ptrdiff_t, 3> stride = layout.stride;
  float* const photons = beam.photons;
  // A corrected plane waits in the scratch until the next has read the old one. The last plane holds no photons.
  const auto waiting = [&](int plane) { return scratch.data() + plane % 2 * stride[0]; };
  for (int plane = 1; plane < layout.extent[0]; ++plane) {
    for (const Row& row : layout.photon_rows[plane]) {
      float* const corrected = waiting(plane) + layout.start(0, row);
      along_row(layout, plane, row, beam.offset, [&](std::ptrdiff_t at, int k, const Position& position) HWY_ATTR {
        const V lead = lead_of(layout, position, beam, load(fields.resistance + at));
        V change = splat(0);
        for (std::size_t axis = 0; axis < 3; ++axis) {
          // The dark beyond the followed slots is no gradient.
          const V inside = load(followed + at - stride[axis]) * load(followed + at + stride[axis]);
          const V fall = load(photons + at - stride[axis]) - load(photons + at + stride[axis]);
          change = hn::MulAdd(inside * per_speed[axis], fall, change);
        }
        store(hn::MulAdd(change, clamp(lead, -1, 1), load(photons + at)), corrected + k);
      });
    }
    for (const Row& row : layout.photon_rows[plane - 1]) {
      const float* const from = waiting(plane - 1) + layout.start(0, row);
      float* const to = photons + layout.start(plane - 1, row);
      for (int k = 0; k < row.length; k += lanes) {
        store(load(from + k), to + k);
      }
    }
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(step_plane);
HWY_EXPORT(gather_plane);
HWY_EXPORT(gather_evolving_plane);
HWY_EXPORT(fill_beam);
HWY_EXPORT(correct_drift);

void step_plane(const Layout& layout, const StepFields& fields, const float* followed, std::span<const BeamStep> beams,
                int plane) {
  HWY_DYNAMIC_DISPATCH(step_plane)(layout, fields, followed, beams, plane);
}

void gather_plane(const Layout& layout, std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums) {
  if (layout.evolves) {
    HWY_DYNAMIC_DISPATCH(gather_evolving_plane)(layout, beams, plane, add, sums);
  } else {
    HWY_DYNAMIC_DISPATCH(gather_plane)(layout, beams, plane, add, sums);
  }
}

void fill_beam(const Layout& layout, const float* field, const float* followed, const Beam& beam) {
  HWY_DYNAMIC_DISPATCH(fill_beam)(layout, field, followed, beam);
}

void correct_drift(const Layout& layout, const StepFields& fields, const float* followed, const Beam& beam,
                   float distance, FloatArray& scratch) {
  HWY_DYNAMIC_DISPATCH(correct_drift)(layout, fields, followed, beam, distance, scratch);
}

}  // namespace affray::affine
#endif

#include "march/lattice_kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/lattice_kernels.cpp"
#include <hwy/foreach_target.h>

#include "march/layer-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// Trilinear interpolation of a row whose points all share one offset, so that every load is contiguous.
class RowSampler {
 public:
  RowSampler(const Layout& layout, const std::array<float, 3>& offset)
      : plane_(layout.stride[0]), row_(layout.stride[1]) {
    for (std::size_t corner = 0; corner < 8; ++corner) {
      const auto along = [&](std::size_t axis) { return (corner >> axis & 1) != 0 ? offset[axis] : 1 - offset[axis]; };
      weight_[corner] = splat(along(0) * along(1) * along(2));
    }
  }

  HWY_INLINE V operator()(const float* at) const {
    V lower = weight_[0] * load(at);
    V upper = weight_[4] * load(at + 1);
    lower = hn::MulAdd(weight_[1], load(at + plane_), lower);
    upper = hn::MulAdd(weight_[5], load(at + plane_ + 1), upper);
    lower = hn::MulAdd(weight_[2], load(at + row_), lower);
    upper = hn::MulAdd(weight_[6], load(at + row_ + 1), upper);
    lower = hn::MulAdd(weight_[3], load(at + plane_ + row_), lower);
    return lower + hn::MulAdd(weight_[7], load(at + plane_ + row_ + 1), upper);
  }

 private:
  std::ptrdiff_t plane_;
  std::ptrdiff_t row_;
  std::array<V, 8> weight_;
};

/// Calls body(index, z, β²) for each vector of a row whose points stand at `offset` from the nodes.
template <class Body>
HWY_INLINE void along_row(const Layout& layout, int plane, const Row& row, const std::array<float, 3>& offset,
                          const std::array<float, 3>& direction, const Body& body) {
  const float x = layout.coordinate(0, static_cast<float>(plane) + offset[0]);
  const float y = layout.coordinate(1, static_cast<float>(row.j) + offset[1]);
  const V row_z = splat(direction[0] * x + direction[1] * y);
  const V row_squared = splat(x * x + y * y);
  const V slope = splat(direction[2]);
  const V advance = splat(layout.cell[2] * lanes);
  V along = hn::MulAdd(hn::Iota(floats, 0), splat(layout.cell[2]),
                       splat(layout.coordinate(2, static_cast<float>(row.first) + offset[2])));
  const std::ptrdiff_t first = layout.index(plane, row.j, row.first);
  for (std::ptrdiff_t at = first, end = first + row.length; at < end; at += lanes, along += advance) {
    body(at, hn::MulAdd(slope, along, row_z), hn::MulAdd(along, along, row_squared));
  }
}

/// A photon that leaves the core starts with the core's intensity. For the part of its next step that lies inside, a
/// photon shows the nodes the local source function: it then adds nothing to their balance, which stays conservative.
HWY_INLINE void exchange_near_core(const Layout& layout, const LayerFields& fields, const Flight& flight,
                                   const RowSampler& sample, std::ptrdiff_t at, V z, V beta_squared) {
  const V step = splat(fields.step);
  const V per_step = splat(1 / fields.step);
  const V core = splat(layout.core);
  const V chord_squared = hn::MulAdd(z, z, core * core - beta_squared);
  const V cover = sample(fields.cover + at);
  const V glow = sample(fields.glow + at);
  const V path = path_factor(z, beta_squared);
  const V intensity = load(flight.photons + at);
  const V end = hn::MulAdd(step, splat(0.5F), z);
  const V nearest = hn::ZeroIfNegative(hn::Abs(end) - step);
  if (hn::AllFalse(floats, nearest * nearest < chord_squared)) {
    store(cross_layer(intensity, cover, glow, path), flight.photons + at);
    return;
  }
  const V chord = hn::Sqrt(hn::ZeroIfNegative(chord_squared));
  const V mu = (chord - core * core) / (core * (splat(1) - chord));
  const V emitted =
      hn::ZeroIfNegative(hn::MulAdd(mu, sample(fields.core_gradient + at), sample(fields.core_thermal + at)));
  const auto leaves_by = [&](V position) HWY_ATTR {
    return hn::And(chord_squared > splat(0), hn::And(position - step < chord, position >= chord));
  };
  const V crossed = cross_layer(hn::IfThenElse(leaves_by(end), emitted, intensity), cover, glow,
                                hn::IfThenElse(leaves_by(end), path * (end - chord) * per_step, path));
  const V outside_value = hn::IfThenElse(leaves_by(end + step), emitted, crossed);
  const V inside_value = hn::IfThenElse(cover > splat(0), glow / (cover + splat(1e-36F)), crossed);
  const V inside = hn::ZeroIfNegative(hn::Min(end + step, chord) - hn::Max(end, hn::Neg(chord))) * per_step;
  store(hn::MulAdd(inside, inside_value - outside_value, outside_value), flight.photons + at);
}

}  // namespace

HWY_FLATTEN void exchange_plane(const Layout& layout, const LayerFields& fields, const Flight& flight, int plane) {
  const RowSampler sample(layout, flight.offset);
  const float near_core = layout.core > 0 ? layout.core + 1.5F * fields.step : 0;
  const float x = layout.coordinate(0, static_cast<float>(plane) + flight.offset[0]);
  float* const photons = flight.photons;
  const float* const cover = fields.cover;
  const float* const glow = fields.glow;
  const std::ptrdiff_t next_plane = layout.stride[0];
  for (const Row& row : layout.photon_rows[plane]) {
    const float y = layout.coordinate(1, static_cast<float>(row.j) + flight.offset[1]);
    if (x * x + y * y < near_core * near_core) {
      along_row(layout, plane, row, flight.offset, flight.direction,
                [&](std::ptrdiff_t at, V z, V beta_squared) HWY_ATTR {
                  __builtin_prefetch(photons + at + next_plane, 1, 2);
                  exchange_near_core(layout, fields, flight, sample, at, z, beta_squared);
                });
    } else {
      along_row(
          layout, plane, row, flight.offset, flight.direction, [&](std::ptrdiff_t at, V z, V beta_squared) HWY_ATTR {
            __builtin_prefetch(photons + at + next_plane, 1, 2);
            store(cross_layer(load(photons + at), sample(cover + at), sample(glow + at), path_factor(z, beta_squared)),
                  photons + at);
          });
    }
  }
}

HWY_FLATTEN void gather_plane(const Layout& layout, const Flight& flight, float weight, int plane, Arrivals& sums) {
  const RowSampler sample(layout, {1 - flight.offset[0], 1 - flight.offset[1], 1 - flight.offset[2]});
  const float* const photons = flight.photons - layout.index(1, 1, 1);
  float* const thin = sums.thin.data();
  float* const opaque = sums.opaque.data();
  for (const Row& row : layout.gas_rows[plane]) {
    along_row(layout, plane, row, {}, flight.direction, [&](std::ptrdiff_t at, V z, V beta_squared) HWY_ATTR {
      // The comoving solid angle is f⁻² dΩ; the factor γ⁻² cancels in the mean.
      const V lag = hn::Max(splat(1) - z, splat(0.1F));
      const V aberration = reciprocal(lag * lag);
      const V arriving = sample(photons + at) * (splat(weight) * aberration);
      store(load(thin + at) + arriving, thin + at);
      store(hn::MulAdd(arriving * aberration, redshift_rate(z, beta_squared), load(opaque + at)), opaque + at);
    });
  }
}

HWY_FLATTEN void correct_drift(const Layout& layout, const Flight& flight, float distance, FloatArray& scratch) {
  std::array<V, 3> per_speed;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    per_speed[axis] = splat(distance * flight.direction[axis] / layout.cell[axis]);
  }
  const std::array<std::ptrdiff_t, 3> stride = layout.stride;
  float* const photons = flight.photons;
  // A corrected plane waits in the scratch until the next has read the old one. The last plane holds no photons.
  const auto waiting = [&](int plane) { return scratch.data() + plane % 2 * stride[0]; };
  for (int plane = 1; plane < layout.extent[0]; ++plane) {
    float* const corrected = waiting(plane);
    const std::ptrdiff_t start = layout.index(plane, 0, 0);
    for (const Row& row : layout.photon_rows[plane]) {
      along_row(
          layout, plane, row, flight.offset, flight.direction, [&](std::ptrdiff_t at, V z, V beta_squared) HWY_ATTR {
            const V excess = (splat(1) - z) * (splat(1) - beta_squared) / redshift_rate(z, beta_squared) - splat(1);
            const V here = load(photons + at);
            V change = splat(0);
            for (std::size_t axis = 0; axis < 3; ++axis) {
              const V cells = clamp(excess * per_speed[axis], -0.3F, 0.3F);
              const V above = load(photons + at + stride[axis]);
              const V below = load(photons + at - stride[axis]);
              // The rim is dark because it is not followed, which is no gradient.
              change += hn::IfThenElseZero(hn::Min(above, below) > splat(0), cells * (below - above));
            }
            store(hn::Max(hn::MulAdd(change, splat(0.5F), here), here * splat(0.5F)), corrected + (at - start));
          });
    }
    for (const Row& row : layout.photon_rows[plane - 1]) {
      const float* const from = waiting(plane - 1) + layout.index(0, row.j, row.first);
      float* const to = photons + layout.index(plane - 1, row.j, row.first);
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

HWY_EXPORT(exchange_plane);
HWY_EXPORT(gather_plane);
HWY_EXPORT(correct_drift);

void exchange_plane(const Layout& layout, const LayerFields& fields, const Flight& flight, int plane) {
  HWY_DYNAMIC_DISPATCH(exchange_plane)(layout, fields, flight, plane);
}

void gather_plane(const Layout& layout, const Flight& flight, float weight, int plane, Arrivals& sums) {
  HWY_DYNAMIC_DISPATCH(gather_plane)(layout, flight, weight, plane, sums);
}

void correct_drift(const Layout& layout, const Flight& flight, float distance, FloatArray& scratch) {
  HWY_DYNAMIC_DISPATCH(correct_drift)(layout, flight, distance, scratch);
}

}  // namespace affray::affine
#endif

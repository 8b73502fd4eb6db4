#include "forest_response.hpp"

#include <algorithm>
#include <limits>

#include "attenuation.hpp"
#include "transport.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "forest_response.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include "attenuation_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::cmf1d::HWY_NAMESPACE {
namespace {

using Crossing = ForestResponse::Crossing;

struct FaceLanes {
  V inner, outer;
};

/// As in attenuation.hpp, but from the excess near the start and over the whole piece.
HWY_INLINE FaceLanes deposit(const Crossing& piece, V near_start, V whole) {
  const V near_end = whole - near_start;
  return {hn::MulAdd(splat(piece.start_inner), near_start, splat(piece.end_inner) * near_end),
          hn::MulAdd(splat(piece.start_outer), near_start, splat(piece.end_outer) * near_end)};
}

HWY_INLINE void add_to(float* sum, V term) { store(load(sum) + term, sum); }

/// For the lanes from `lane` on that one vector holds.
HWY_INLINE void sum_lanes(std::span<const Crossing> crossings, const float* thin_below, const BandMatrix& layout,
                          ForestResponse::Batch& bins, std::size_t lane) {
  // ∂I/∂source for the faces that the light has passed in this bin; their sum; and one less that sum.
  std::vector<Lanes> carried(layout.size());
  V emitted = splat(0);
  V transmitted = splat(1);
  Range lit;
  const Lanes* const extinctions = bins.extinction.data();
  Lanes* const sums = bins.sums.data();
  for (const Crossing& piece : crossings) {
    const std::size_t face = 2 * std::size_t{piece.shell};
    Lanes* const inner_row = sums + layout.offset(face);
    Lanes* const outer_row = sums + layout.offset(face + 1);
    const V extinction = load(&extinctions[piece.shell][lane]);
    const auto thin = extinction < splat(thin_below[piece.shell]);
    const V tau = extinction * splat(piece.length);
    const AttenuationLanes a = attenuation_over(tau, hn::AllTrue(floats, thin));
    // φₙ − 1/n! = −τφₙ₊₁
    const V phi1 = hn::IfThenElse(thin, hn::Neg(tau) * a.phi2, a.phi1);
    const V phi2 = hn::IfThenElse(thin, hn::Neg(tau) * a.phi3, a.phi2);
    const V phi3 = hn::IfThenElse(thin, hn::Neg(tau) * a.phi4, a.phi3);
    const V from = splat(piece.height_from);
    const V drive = splat(piece.height_from - piece.height_to);
    const FaceLanes from_outer =
        deposit(piece, hn::NegMulAdd(from, phi2, drive * phi3), hn::NegMulAdd(from, phi1, drive * phi2));
    add_to(&inner_row[face + 1][lane], from_outer.inner);
    add_to(&outer_row[face + 1][lane], from_outer.outer);

    FaceLanes uniform = deposit(piece, hn::Neg(phi2), hn::Neg(phi1));
    if (piece.starts_bin) {
      lit = {face, face};
      emitted = splat(0);
      transmitted = splat(1);
    } else {
      const FaceLanes absorbed = deposit(piece, a.phi2, a.phi1);
      uniform = {hn::IfThenElse(thin, hn::MulAdd(absorbed.inner, emitted, uniform.inner), uniform.inner * transmitted),
                 hn::IfThenElse(thin, hn::MulAdd(absorbed.outer, emitted, uniform.outer), uniform.outer * transmitted)};
      for (std::size_t column = lit.first; column < lit.end; ++column) {
        const V light = load(&carried[column][lane]);
        store(light * a.phi0, &carried[column][lane]);
        if (column != face) {
          add_to(&inner_row[column][lane], absorbed.inner * light);
          add_to(&outer_row[column][lane], absorbed.outer * light);
        }
      }
    }
    add_to(&inner_row[face][lane], uniform.inner);
    add_to(&outer_row[face][lane], uniform.outer);
    if (piece.ends_bin) {
      continue;
    }
    const EmissionLanes own = emission(a, tau, from, splat(piece.height_to));
    if (lit.contains(face)) {
      add_to(&carried[face][lane], own.inner);
      add_to(&carried[face + 1][lane], own.outer);
    } else {
      store(own.inner, &carried[face][lane]);
      store(own.outer, &carried[face + 1][lane]);
      lit = {std::min(lit.first, face), std::max(lit.end, face + 2)};
    }
    emitted = hn::MulAdd(emitted, a.phi0, tau * a.phi1);
    transmitted *= a.phi0;
  }
}

}  // namespace

HWY_FLATTEN void sum_responses(std::span<const Crossing> crossings, const float* thin_below, const BandMatrix& layout,
                               ForestResponse::Batch& bins) {
  for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(floats)) {
    sum_lanes(crossings, thin_below, layout, bins, lane);
  }
}

}  // namespace affray::cmf1d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::cmf1d {

HWY_EXPORT(sum_responses);

ForestResponse::ForestResponse(const RaySet& rays)
    : rays_(rays),
      thin_below_(rays.reach.size(), std::numeric_limits<float>::max()),
      in_vacuum_(rays.volumes.size()),
      matrix_(face_matrix(rays.reach)) {
  for (const Beam& beam : rays.beams) {
    for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
      const Piece& piece = rays.pieces[i];
      const double unit = 1 / rays.shell_volume(piece.shell);
      const FacePair start = deposit(piece, unit, 0);
      const FacePair end = deposit(piece, 0, unit);
      crossings_.push_back({piece.length, piece.height_from, piece.height_to, static_cast<float>(start.inner),
                            static_cast<float>(end.inner), static_cast<float>(start.outer),
                            static_cast<float>(end.outer), static_cast<std::uint16_t>(piece.shell),
                            i == beam.pieces.first || piece.enters_bin,
                            i + 1 == beam.pieces.end || rays.pieces[i + 1].enters_bin});
      thin_below_[piece.shell] = std::min(thin_below_[piece.shell], thin_depth / piece.length);
      const StepExcess excess = pass({}, -piece.height_from, double{piece.height_from} - piece.height_to);
      const FacePair from_outer = deposit(piece, excess.near_start, excess.near_end);
      in_vacuum_[2 * piece.shell] += from_outer.inner;
      in_vacuum_[2 * piece.shell + 1] += from_outer.outer;
    }
  }
}

ForestResponse::Batch ForestResponse::empty_batch() const {
  return {std::vector<Lanes>(thin_below_.size()), std::vector<Lanes>(matrix_.stored())};
}

void ForestResponse::fill(Batch& bins) const {
  [[maybe_unused]] const WithoutSubnormals flushing;
  std::ranges::fill(bins.sums, Lanes{});
  HWY_DYNAMIC_DISPATCH(sum_responses)(crossings_, thin_below_.data(), matrix_, bins);
}

void ForestResponse::select(const Batch& bins, std::size_t lane) {
  for (std::size_t face = 0; face < matrix_.size(); ++face) {
    const std::size_t shell = shell_of(face);
    const Lanes* const sums = bins.sums.data() + matrix_.offset(face);
    const double volume = rays_.shell_volume(shell);
    double* const row = matrix_[face];
    double total = 0;
    for (std::size_t column = matrix_.columns(face).first; column < matrix_.columns(face).end; ++column) {
      total += row[column] = volume * sums[column][lane];
    }
    row[2 * shell] -= total - row[2 * shell];
    if (bins.extinction[shell][lane] < thin_below_[shell]) {
      row[2 * shell] -= rays_.volumes[face] + in_vacuum_[face];
      row[2 * shell + 1] += in_vacuum_[face];
    }
  }
}

}  // namespace affray::cmf1d
#endif

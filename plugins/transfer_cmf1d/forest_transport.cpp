#include "forest_transport.hpp"

#include <omp.h>

#include <algorithm>

#include "attenuation.hpp"

#if defined(__x86_64__)
#define AFFRAY_CHOSEN_BY_CPU __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define AFFRAY_CHOSEN_BY_CPU
#endif

namespace affray::cmf1d {
namespace {

using Lanes = ForestTransport::Lanes;
using Action = ForestTransport::Action;
constexpr std::size_t batch = ForestTransport::batch;

/// Attenuation::over() without branches or calls, so that a loop around it becomes vector code.
[[gnu::always_inline]] inline Attenuation attenuation_in_lane(double tau) {
  constexpr int squarings = 9;
  const bool thin = tau < Attenuation::thin;
  const double limited = tau < Attenuation::opaque ? tau : Attenuation::opaque;
  const Attenuation series = Attenuation::by_series(thin ? tau : limited / (1 << squarings));
  double transmission = series.phi0;
#pragma GCC unroll 9
  for (int i = 0; i < squarings; ++i) {
    transmission *= transmission;
  }
  const Attenuation thick = Attenuation::by_recurrence(thin ? 1 : tau, tau < Attenuation::opaque ? transmission : 0);
  return {thin ? series.phi0 : thick.phi0, thin ? series.phi1 : thick.phi1, thin ? series.phi2 : thick.phi2,
          thin ? series.phi3 : thick.phi3, 0};
}

struct AttenuationLanes {
  Lanes phi0, phi1, phi2, phi3;
};

/// This is a long chain of dependent operations, so it is done for many pieces in a loop of its own, where they
/// overlap.
[[gnu::always_inline]] inline void attenuate(std::span<const Piece> pieces, const Lanes* extinction,
                                             AttenuationLanes* out) {
  for (const Piece& piece : pieces) {
    const Lanes& in_shell = extinction[piece.shell];
    const double length = piece.length;
#pragma omp simd
    for (std::size_t lane = 0; lane < batch; ++lane) {
      const auto store = [&](const Attenuation& a) __attribute__((always_inline)) {
        out->phi0[lane] = a.phi0;
        out->phi1[lane] = a.phi1;
        out->phi2[lane] = a.phi2;
        out->phi3[lane] = a.phi3;
      };
      store(attenuation_in_lane(in_shell[lane] * length));
    }
    ++out;
  }
}

/// One piece in every bin of a batch: its Action, and the excess on each face from the source on each.
struct PieceLanes {
  Lanes transmission, absorbed_inner, absorbed_outer, emitted_inner, emitted_outer;
  Lanes inner_from_inner, inner_from_outer, outer_from_inner, outer_from_outer;
};

[[gnu::always_inline]] inline void evaluate(const Piece piece, const AttenuationLanes& in, PieceLanes& out) {
  const double from = piece.height_from;
  const double to = piece.height_to;
#pragma omp simd
  for (std::size_t lane = 0; lane < batch; ++lane) {
    const auto fill = [&](const Attenuation& a) __attribute__((always_inline)) {
      const FacePair absorbed = deposit(piece, a.phi2, a.phi1 - a.phi2);
      const StepExcess outer = pass(a, -from, from - to);
      const FacePair from_outer = deposit(piece, outer.near_start, outer.near_end);
      out.transmission[lane] = a.phi0;
      out.absorbed_inner[lane] = absorbed.inner;
      out.absorbed_outer[lane] = absorbed.outer;
      out.emitted_outer[lane] = to + outer.leaving;
      out.inner_from_outer[lane] = from_outer.inner;
      out.outer_from_outer[lane] = from_outer.outer;
      // Light that enters at the level of a uniform source passes unchanged.
      out.emitted_inner[lane] = 1 - a.phi0 - (to + outer.leaving);
      out.inner_from_inner[lane] = -absorbed.inner - from_outer.inner;
      out.outer_from_inner[lane] = -absorbed.outer - from_outer.outer;
    };
    fill({in.phi0[lane], in.phi1[lane], in.phi2[lane], in.phi3[lane], 0});
  }
}

[[gnu::always_inline]] inline void add(Lanes& sum, const Lanes& term) {
#pragma omp simd
  for (std::size_t lane = 0; lane < batch; ++lane) {
    sum[lane] += term[lane];
  }
}

/// `carried` is ∂I/∂source for one face.
[[gnu::always_inline]] inline void absorb(const PieceLanes& piece, Lanes& carried, Lanes& inner, Lanes& outer) {
#pragma omp simd
  for (std::size_t lane = 0; lane < batch; ++lane) {
    inner[lane] += piece.absorbed_inner[lane] * carried[lane];
    outer[lane] += piece.absorbed_outer[lane] * carried[lane];
    const double left = carried[lane] * piece.transmission[lane];
    carried[lane] = left > 1e-100 ? left : 0;  // keeps slow subnormal numbers out
  }
}

AFFRAY_CHOSEN_BY_CPU void prepare_batch(const RaySet& rays, const Lanes* extinction, const BandMatrix& layout,
                                        Lanes* responses, Action* actions) {
  std::vector<Lanes> carried(layout.size());
  std::array<AttenuationLanes, 32> ahead;
  PieceLanes lanes;
  for (const Beam& beam : rays.beams) {
    Range lit;
    for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
      const Piece& piece = rays.pieces[i];
      const std::size_t face = 2 * piece.shell;
      Lanes* const inner_row = responses + layout.offset(face);
      Lanes* const outer_row = responses + layout.offset(face + 1);
      if (i % ahead.size() == 0) {
        attenuate({&piece, std::min(ahead.size(), rays.pieces.size() - i)}, extinction, ahead.data());
      }
      evaluate(piece, ahead[i % ahead.size()], lanes);
      lit = i == beam.pieces.first || piece.enters_bin ? Range{face, face} : lit;
      for (std::size_t column = lit.first; column < lit.end; ++column) {
        absorb(lanes, carried[column], inner_row[column], outer_row[column]);
      }
      add(inner_row[face], lanes.inner_from_inner);
      add(inner_row[face + 1], lanes.inner_from_outer);
      add(outer_row[face], lanes.outer_from_inner);
      add(outer_row[face + 1], lanes.outer_from_outer);
      if (!lit.contains(face)) {
        carried[face] = carried[face + 1] = {};
        lit = {std::min(lit.first, face), std::max(lit.end, face + 2)};
      }
      add(carried[face], lanes.emitted_inner);
      add(carried[face + 1], lanes.emitted_outer);
      for (std::size_t lane = 0; lane < batch; ++lane) {
        actions[lane * rays.pieces.size() + i] = {
            static_cast<float>(lanes.transmission[lane]), static_cast<float>(lanes.absorbed_inner[lane]),
            static_cast<float>(lanes.absorbed_outer[lane]), static_cast<float>(lanes.emitted_inner[lane]),
            static_cast<float>(lanes.emitted_outer[lane])};
      }
    }
  }
}

}  // namespace

ForestTransport::ForestTransport(const Material& material, const RaySet& rays)
    : material_(material),
      rays_(rays),
      batches_(batches_kept()),
      parallel_level_at_start_(omp_get_active_level()),
      response_(face_matrix(rays.reach)) {
  for (Batch& bins : batches_) {
    bins.responses.resize(response_.values().size());
    bins.actions.resize(batch * rays.pieces.size());
  }
  for (const Piece& piece : rays.pieces) {
    codes_.push_back(2 * piece.shell + (piece.enters_bin ? 1 : 0));
  }
}

std::size_t ForestTransport::batches_kept() {
  // Beyond this the sweeps, which take one bin after another, set the pace.
  constexpr int most = 8;
  const int threads = omp_get_max_threads();
  return threads > 1 ? std::min(threads + 2, most) : 1;
}

void ForestTransport::fill_if_unclaimed(Batch& bins) const {
  if (!bins.unclaimed.exchange(false)) {
    return;
  }
  std::vector<Lanes> extinction(material_.shells().count());
  for (std::size_t lane = 0; lane < bins.steps.size(); ++lane) {
    const std::vector<double> in_bin = material_.extinction(bins.steps.first + lane);
    for (std::size_t k = 0; k < in_bin.size(); ++k) {
      extinction[k][lane] = in_bin[k];
    }
  }
  std::ranges::fill(bins.responses, Lanes{});
  prepare_batch(rays_, extinction.data(), response_, bins.responses.data(), bins.actions.data());
  bins.filled = true;
  bins.filled.notify_one();
}

bool ForestTransport::has_helpers() const { return omp_get_active_level() > parallel_level_at_start_; }

void ForestTransport::order_batch(std::size_t step) {
  Batch* const bins = &place_of(step);
  if (step < material_.grid().size() && !bins->steps.contains(step)) {
    bins->steps.first = step - step % batch;
    bins->steps.end = std::min(bins->steps.first + batch, material_.grid().size());
    bins->filled = false;
    bins->unclaimed = true;
    if (has_helpers()) {
#pragma omp task
      fill_if_unclaimed(*bins);
    }
  }
}

bool ForestTransport::prepare(std::size_t step) {
  for (std::size_t ahead = 0; ahead < (has_helpers() ? batches_.size() : 1); ++ahead) {
    order_batch(step + ahead * batch);
  }
  const Batch& bins = place_of(step);
  // Sooner than wait for a helper, this thread fills batches itself, the nearest first.
  for (std::size_t ahead = 0; ahead < batches_.size() && !bins.filled; ++ahead) {
    fill_if_unclaimed(place_of(step + ahead * batch));
  }
  bins.filled.wait(false);
  const std::size_t lane = step - bins.steps.first;
  current_ = bins.actions.data() + lane * rays_.pieces.size();
  std::ranges::transform(bins.responses, response_.values().begin(), [lane](const Lanes& all) { return all[lane]; });
  from_inflow_.clear();
  return true;
}

void ForestTransport::absorb_inflow(std::span<const double> inflow, const Light& light) {
  from_inflow_.assign(response_.size(), 0);
  const double* waiting = light.last.data();
  for (std::size_t beam = 0; beam < rays_.beams.size(); ++beam) {
    double intensity = inflow[beam];
    for (std::size_t i = rays_.beams[beam].pieces.first; i < rays_.beams[beam].pieces.end; ++i) {
      if (codes_[i] % 2 == 1) {
        intensity = *waiting++;
      }
      double* const faces = &from_inflow_[codes_[i] & ~1U];
      faces[0] += intensity * current_[i].absorbed_inner;
      faces[1] += intensity * current_[i].absorbed_outer;
      intensity *= current_[i].transmission;
    }
  }
}

void ForestTransport::sweep(std::span<const double> source, std::span<const double> inflow, const Light& light,
                            std::span<double> excess) {
  if (from_inflow_.empty()) {
    absorb_inflow(inflow, light);
  }
  for (std::size_t face = 0; face < excess.size(); ++face) {
    double sum = from_inflow_[face];
    for (std::size_t column = response_.columns(face).first; column < response_.columns(face).end; ++column) {
      sum += response_[face][column] * source[column];
    }
    excess[face] = sum;
  }
}

void ForestTransport::advance(std::span<const double> source, std::span<const double> inflow, Light& light,
                              std::span<double> excess) {
  sweep(source, inflow, light, excess);
  double* waiting = light.last.data();
  const auto cross = [&](Range pieces, double intensity) {
    for (std::size_t i = pieces.first; i < pieces.end; ++i) {
      if (codes_[i] % 2 == 1) {
        std::swap(intensity, *waiting++);
      }
      const double* const faces = &source[codes_[i] & ~1U];
      const Action& action = current_[i];
      intensity = intensity * action.transmission + (faces[0] * action.emitted_inner + faces[1] * action.emitted_outer);
    }
    return intensity;
  };
  for (std::size_t i = 0; i < rays_.beams.size(); ++i) {
    const Beam& beam = rays_.beams[i];
    light.at_turn[i] = cross({beam.pieces.first, beam.turn}, inflow[i]);
    light.at_exit[i] = cross({beam.turn, beam.pieces.end}, light.at_turn[i]);
  }
}

}  // namespace affray::cmf1d

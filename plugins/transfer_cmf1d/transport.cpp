#include "transport.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

namespace affray::cmf1d {
namespace {

/// U = I − S after a piece, and its integrals against the tents that are 1 at the piece's start and at its end.
struct Passage {
  double leaving;
  double near_start;
  double near_end;
};

/// Solves dU/dx = −τU + drive + drive_slope · x, from x = 0 to 1.
inline Passage pass(const Attenuation& a, double entering, double drive, double drive_slope) {
  const double mean = a.phi1 * entering + a.phi2 * drive + a.phi3 * drive_slope;
  const double near_start = a.phi2 * entering + a.phi3 * drive + a.phi4 * drive_slope;
  return {a.phi0 * entering + a.phi1 * drive + a.phi2 * drive_slope, near_start, mean - near_start};
}

inline Passage pass(const Attenuation& a, double entering, double drive) {
  const double near_start = a.phi2 * entering + a.phi3 * drive;
  return {a.phi0 * entering + a.phi1 * drive, near_start, a.phi1 * entering + a.phi2 * drive - near_start};
}

/// A passage's contribution to the inner and the outer face of its shell.
inline std::array<double, 2> deposit(const Piece& piece, double near_start, double near_end) {
  const double from = piece.measure_from * near_start;
  const double to = piece.measure_to * near_end;
  const double outer = from * piece.height_from + to * piece.height_to;
  return {from + to - outer, outer};
}

}  // namespace

Coupling Coupling::backward_difference(double gap, double gap_before) {
  const double ratio = gap / gap_before;
  const double last = (1 + ratio) / gap;
  const double before_last = ratio * ratio / ((1 + ratio) * gap);
  return {Kind::differences, last - before_last, last, before_last};
}

Light::Light(const RaySet& rays, Coupling::Kind kind) : at_turn(rays.beams.size()), at_exit(rays.beams.size()) {
  if (kind == Coupling::Kind::differences) {
    last.resize(2 * rays.pieces.size());
    before_last.resize(last.size());
  } else if (kind == Coupling::Kind::bins) {
    last.resize(std::ranges::count_if(rays.pieces, &Piece::enters_bin));
  }
}

bool Transport::prepare(std::span<const double> extinction, const Coupling& coupling) {
  if (coupling == coupling_ && std::ranges::equal(extinction, extinction_)) {
    return false;
  }
  coupling_ = coupling;
  extinction_.assign(extinction.begin(), extinction.end());
  for (std::size_t i = 0; i < attenuation_.size(); ++i) {
    const Piece& piece = rays_->pieces[i];
    attenuation_[i] = Attenuation::over(extinction[piece.shell] * piece.length + coupling.now * piece.shift);
  }
  return true;
}

template <bool Differences, class State>
void Transport::carry(std::span<const double> source, std::span<const double> inflow, State& light,
                      std::span<double> excess) const {
  constexpr bool advancing = !std::is_const_v<State>;
  const Coupling coupling = coupling_;
  const bool binned = coupling.kind == Coupling::Kind::bins;
  std::ranges::fill(excess, 0.0);
  auto* waiting = light.last.data();
  const auto cross = [&](Range pieces, double intensity) {
    for (std::size_t i = pieces.first; i < pieces.end; ++i) {
      const Piece& piece = rays_->pieces[i];
      const std::size_t face = 2 * piece.shell;
      const double rise = source[face + 1] - source[face];
      const double from = source[face] + rise * piece.height_from;
      const double to = source[face] + rise * piece.height_to;
      Passage passage{};
      if constexpr (Differences) {
        const auto drift = [&](std::size_t end, double here) {
          return piece.shift *
                 (coupling.last * (light.last[end] - here) - coupling.before_last * (light.before_last[end] - here));
        };
        const double drift_from = drift(2 * i, from);
        passage = pass(attenuation_[i], intensity - from, from - to + drift_from, drift(2 * i + 1, to) - drift_from);
        if constexpr (advancing) {
          // The straight line with the same two moments.
          light.before_last[2 * i] = from + 4 * passage.near_start - 2 * passage.near_end;
          light.before_last[2 * i + 1] = to + 4 * passage.near_end - 2 * passage.near_start;
        }
      } else {
        if (binned && piece.enters_bin) {
          const double entering = *waiting;
          if constexpr (advancing) {
            *waiting = intensity;
          }
          ++waiting;
          intensity = entering;
        }
        passage = pass(attenuation_[i], intensity - from, from - to);
      }
      intensity = to + passage.leaving;
      const auto [inner, outer] = deposit(piece, passage.near_start, passage.near_end);
      excess[face] += inner;
      excess[face + 1] += outer;
    }
    return intensity;
  };
  for (std::size_t i = 0; i < rays_->beams.size(); ++i) {
    const Beam& beam = rays_->beams[i];
    const double at_turn = cross({beam.pieces.first, beam.turn}, inflow[i]);
    [[maybe_unused]] const double at_exit = cross({beam.turn, beam.pieces.end}, at_turn);
    if constexpr (advancing) {
      light.at_turn[i] = at_turn;
      light.at_exit[i] = at_exit;
    }
  }
}

void Transport::sweep(std::span<const double> source, std::span<const double> inflow, const Light& light,
                      std::span<double> excess) const {
  if (coupling_.kind == Coupling::Kind::differences) {
    carry<true>(source, inflow, light, excess);
  } else {
    carry<false>(source, inflow, light, excess);
  }
}

void Transport::advance(std::span<const double> source, std::span<const double> inflow, Light& light,
                        std::span<double> excess) const {
  if (coupling_.kind == Coupling::Kind::differences) {
    carry<true>(source, inflow, light, excess);
    light.last.swap(light.before_last);
  } else {
    carry<false>(source, inflow, light, excess);
  }
}

void Transport::respond(BandMatrix& response) const {
  constexpr double forgotten = 1e-20;
  const bool binned = coupling_.kind == Coupling::Kind::bins;
  response.clear();
  // ∂I/∂source at the present place on the beam, for the faces in `lit`.
  std::vector<double> carried(response.size());
  for (const Beam& beam : rays_->beams) {
    Range lit;
    for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
      const Piece& piece = rays_->pieces[i];
      const Attenuation& a = attenuation_[i];
      const std::size_t face = 2 * piece.shell;
      double* const inner_row = response[face];
      double* const outer_row = response[face + 1];
      if (i == beam.pieces.first || (binned && piece.enters_bin)) {
        lit = {face, face};
      }
      const auto [to_inner, to_outer] = deposit(piece, a.phi2, a.phi1 - a.phi2);
      for (std::size_t column = lit.first; column < lit.end; ++column) {
        inner_row[column] += to_inner * carried[column];
        outer_row[column] += to_outer * carried[column];
        carried[column] *= a.phi0;
      }
      const bool already_lit = lit.contains(face);
      const double loss = coupling_.now * piece.shift;
      const auto emit = [&](std::size_t column, double from, double to) {
        const Passage passage = pass(a, -from, from - to - loss * from, loss * (from - to));
        const auto [inner, outer] = deposit(piece, passage.near_start, passage.near_end);
        inner_row[column] += inner;
        outer_row[column] += outer;
        carried[column] = (already_lit ? carried[column] : 0) + to + passage.leaving;
      };
      emit(face, 1.0 - piece.height_from, 1.0 - piece.height_to);
      emit(face + 1, piece.height_from, piece.height_to);
      lit = {std::min(lit.first, face), std::max(lit.end, face + 2)};
      const auto faded = [&](std::size_t at) { return std::abs(carried[at]) + std::abs(carried[at + 1]) < forgotten; };
      if (lit.first < face && faded(lit.first)) {
        lit.first += 2;
      }
      if (lit.end > face + 2 && faded(lit.end - 2)) {
        lit.end -= 2;
      }
    }
  }
}

}  // namespace affray::cmf1d

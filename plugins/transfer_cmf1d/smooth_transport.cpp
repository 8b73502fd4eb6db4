#include "smooth_transport.hpp"

#include <algorithm>
#include <type_traits>
#include <utility>

namespace affray::cmf1d {

SmoothTransport::SmoothTransport(const Material& material, const RaySet& rays, Sense sense)
    : material_(material),
      rays_(rays),
      sense_(sense),
      attenuation_(rays.pieces.size()),
      response_(face_matrix(std::vector(rays.reach.size(), Range{0, rays.reach.size()}))) {}

bool SmoothTransport::prepare(std::size_t step) {
  const Coupling coupling =
      sense_ == Sense::at_rest ? Coupling{} : material_.grid().coupling(step, sense_ == Sense::to_red);
  std::vector<double> extinction = material_.extinction(step);
  if (coupling == coupling_ && extinction == extinction_) {
    return false;
  }
  coupling_ = coupling;
  extinction_ = std::move(extinction);
  response_current_ = false;
  for (std::size_t i = 0; i < attenuation_.size(); ++i) {
    const Piece& piece = rays_.pieces[i];
    attenuation_[i] = Attenuation::over(extinction_[piece.shell] * piece.length + coupling.now * piece.shift);
  }
  return true;
}

template <bool Moving, class State>
void SmoothTransport::carry(std::span<const double> source, std::span<const double> inflow, State& light,
                            std::span<double> excess) const {
  constexpr bool advancing = !std::is_const_v<State>;
  const Coupling coupling = coupling_;
  std::ranges::fill(excess, 0.0);
  const auto cross = [&](Range pieces, double intensity) {
    for (std::size_t i = pieces.first; i < pieces.end; ++i) {
      const Piece& piece = rays_.pieces[i];
      const std::size_t face = 2 * piece.shell;
      const double rise = source[face + 1] - source[face];
      const double from = source[face] + rise * piece.height_from;
      const double to = source[face] + rise * piece.height_to;
      StepExcess crossed{};
      if constexpr (Moving) {
        const auto drift = [&](std::size_t end, double here) {
          return piece.shift *
                 (coupling.last * (light.last[end] - here) - coupling.before_last * (light.before_last[end] - here));
        };
        const double drift_from = drift(2 * i, from);
        crossed = pass(attenuation_[i], intensity - from, from - to + drift_from, drift(2 * i + 1, to) - drift_from);
        if constexpr (advancing) {
          // The straight line with the same two moments.
          light.before_last[2 * i] = from + 4 * crossed.near_start - 2 * crossed.near_end;
          light.before_last[2 * i + 1] = to + 4 * crossed.near_end - 2 * crossed.near_start;
        }
      } else {
        crossed = pass(attenuation_[i], intensity - from, from - to);
      }
      intensity = to + crossed.leaving;
      const FacePair added = deposit(piece, crossed.near_start, crossed.near_end);
      excess[face] += added.inner;
      excess[face + 1] += added.outer;
    }
    return intensity;
  };
  for (std::size_t i = 0; i < rays_.beams.size(); ++i) {
    const Beam& beam = rays_.beams[i];
    const double at_turn = cross({beam.pieces.first, beam.turn}, inflow[i]);
    [[maybe_unused]] const double at_exit = cross({beam.turn, beam.pieces.end}, at_turn);
    if constexpr (advancing) {
      light.at_turn[i] = at_turn;
      light.at_exit[i] = at_exit;
    }
  }
}

void SmoothTransport::sweep(std::span<const double> source, std::span<const double> inflow, Light& light,
                            std::span<double> excess) {
  if (coupling_.kind == Coupling::Kind::differences) {
    carry<true>(source, inflow, std::as_const(light), excess);
  } else {
    carry<false>(source, inflow, std::as_const(light), excess);
  }
}

void SmoothTransport::advance(std::span<const double> source, std::span<const double> inflow, Light& light,
                              std::span<double> excess) {
  if (coupling_.kind == Coupling::Kind::differences) {
    carry<true>(source, inflow, light, excess);
    light.last.swap(light.before_last);
  } else {
    carry<false>(source, inflow, light, excess);
  }
}

const BandMatrix& SmoothTransport::response() {
  if (!response_current_) {
    response_.clear();
    std::vector<double> carried(response_.size());
    for (const Beam& beam : rays_.beams) {
      add_response(beam, carried);
    }
    response_current_ = true;
  }
  return response_;
}

// `carried` is ∂I/∂source at the present place on the beam, for the faces in `lit`.
void SmoothTransport::add_response(const Beam& beam, std::vector<double>& carried) {
  constexpr double forgotten = 1e-20;
  Range lit;
  for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
    const Piece& piece = rays_.pieces[i];
    const Attenuation a = attenuation_[i];
    const std::size_t face = 2 * piece.shell;
    double* const inner_row = response_[face];
    double* const outer_row = response_[face + 1];
    lit = i == beam.pieces.first ? Range{face, face} : lit;
    const FacePair absorbed = deposit(piece, a.phi2, a.phi1 - a.phi2);
    for (std::size_t column = lit.first; column < lit.end; ++column) {
      inner_row[column] += absorbed.inner * carried[column];
      outer_row[column] += absorbed.outer * carried[column];
      carried[column] *= a.phi0;
    }
    const bool already_lit = lit.contains(face);
    const double loss = coupling_.now * piece.shift;
    const auto emit = [&](std::size_t column, double from, double to) {
      const StepExcess crossed = pass(a, -from, from - to - loss * from, loss * (from - to));
      const FacePair added = deposit(piece, crossed.near_start, crossed.near_end);
      inner_row[column] += added.inner;
      outer_row[column] += added.outer;
      carried[column] = (already_lit ? carried[column] : 0) + to + crossed.leaving;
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

}  // namespace affray::cmf1d

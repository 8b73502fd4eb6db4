#include "march/photon_lattice.hpp"

#include <algorithm>
#include <boost/serialization/array_wrapper.hpp>
#include <cmath>
#include <cstring>

#include "affray/archive.hpp"
#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// The planes of spare storage through which a beam slides before it is copied back.
constexpr std::ptrdiff_t slack_planes = 10;
/// Beams that pass through the planes together, so that the gas is read from the cache.
constexpr std::size_t beams_together = 6;

std::size_t storage_size(const Layout& layout) { return layout.size() + slack_planes * layout.stride[0]; }

/// The bins after which the fastest gas has put photons a twentieth of a cell off the lattice.
std::size_t drift_interval(const Layout& layout, double step) {
  const double cell = *std::min_element(layout.cell.begin(), layout.cell.end());
  return static_cast<std::size_t>(std::clamp(0.05 * cell / (step * layout.reach * layout.reach), 1.0, 32.0));
}

std::string piece_name(std::size_t direction) { return "march/photons/" + std::to_string(direction); }

void darken_rim(const Layout& layout, const Flight& flight, int plane) {
  for (const std::ptrdiff_t slot : layout.rim[plane]) {
    flight.photons[slot] = 0;
  }
}

}  // namespace

PhotonLattice::PhotonLattice(const Layout& layout, std::size_t directions, double step, const Ranks& ranks)
    : layout_(layout),
      ranks_(ranks),
      directions_(whole_sphere(directions / 2)),
      step_(step),
      drift_interval_(drift_interval(layout, step)),
      storage_((directions + ranks.count() - 1 - ranks.index()) / ranks.count(), storage_size(layout)),
      normalisation_{FloatArray(layout.size()), FloatArray(layout.size())} {
  arrivals_.assign(std::clamp<std::size_t>(storage_.rows(), 1, thread_count()), normalisation_);
  scratch_.assign(arrivals_.size(), FloatArray(2 * layout.stride[0]));
  FloatArray ones(layout.size(), 1);
  for (std::size_t direction = ranks.index(); direction < directions; direction += ranks.count()) {
    beams_.push_back({direction, storage_[beams_.size()]});
    Flight unit = flight(beams_.back(), 0);
    unit.photons = ones.data();
    for (int plane = 0; plane < layout.extent[0]; ++plane) {
      gather_plane(layout, unit, static_cast<float>(directions_[direction].weight), plane, normalisation_);
    }
  }
  ranks.sum(normalisation_.thin);
  ranks.sum(normalisation_.opaque);
}

double PhotonLattice::beam_bytes(const Layout& layout) {
  return sizeof(float) * static_cast<double>(storage_size(layout));
}

double PhotonLattice::work_bytes(const Layout& layout) {
  return sizeof(float) * static_cast<double>((2 * thread_count() + 5) * layout.size());
}

std::array<double, 3> PhotonLattice::place(std::size_t direction, std::size_t bins) const {
  // Irrational strides spread the offsets evenly, so that the mean blur is the same at every step.
  std::array<double, 3> place = {0.8191725134, 0.6710436067, 0.5497004779};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    place[axis] = place[axis] * static_cast<double>(direction) +
                  static_cast<double>(bins) * step_ * directions_[direction].towards[axis] / layout_.cell[axis];
  }
  return place;
}

Flight PhotonLattice::flight(const Beam& beam, std::size_t bins) const {
  const std::array<double, 3> at = place(beam.direction, bins);
  Flight flight{beam.storage + beam.base};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    flight.offset[axis] = static_cast<float>(at[axis] - std::floor(at[axis]));
    flight.direction[axis] = static_cast<float>(directions_[beam.direction].towards[axis]);
  }
  return flight;
}

Flight PhotonLattice::move(Beam& beam, FloatArray& scratch) const {
  const std::array<double, 3> from = place(beam.direction, bins_crossed_);
  const std::array<double, 3> to = place(beam.direction, bins_crossed_ + 1);
  std::ptrdiff_t slide = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    slide -= static_cast<std::ptrdiff_t>(std::floor(to[axis]) - std::floor(from[axis])) * layout_.stride[axis];
  }
  const std::ptrdiff_t slack = slack_planes * layout_.stride[0];
  if (beam.base + slide < 0 || beam.base + slide > slack) {
    const std::ptrdiff_t base = slide < 0 ? slack - layout_.stride[0] : layout_.stride[0];
    std::memmove(&beam.storage[base], &beam.storage[beam.base], layout_.size() * sizeof(float));
    beam.base = base;
  }
  const Flight before = flight(beam, bins_crossed_);
  // Beams take turns, so that the correction leaves no ripple in wavelength.
  if ((bins_crossed_ + beam.direction) % drift_interval_ == 0) {
    for (int plane = 0; plane < layout_.extent[0]; ++plane) {
      darken_rim(layout_, before, plane);
    }
    correct_drift(layout_, before, static_cast<float>(step_ * static_cast<double>(drift_interval_)), scratch);
  }
  beam.base += slide;
  return before;
}

void PhotonLattice::advance_team(const LayerFields& fields, std::size_t team) {
  // The nodes of a plane draw on photons that stood up to one plane ahead before the move.
  constexpr int gather_lag = 1;
  const std::size_t end = (team + 1) * beams_.size() / arrivals_.size();
  for (std::size_t first = team * beams_.size() / arrivals_.size(); first < end; first += beams_together) {
    const std::size_t count = std::min(beams_together, end - first);
    std::array<Flight, beams_together> before;
    std::array<Flight, beams_together> after;
    for (std::size_t i = 0; i < count; ++i) {
      before[i] = move(beams_[first + i], scratch_[team]);
      after[i] = flight(beams_[first + i], bins_crossed_ + 1);
    }
    for (int plane = 0; plane < layout_.extent[0]; ++plane) {
      for (std::size_t i = 0; i < count; ++i) {
        exchange_plane(layout_, fields, before[i], plane);
        if (after[i].photons != before[i].photons) {
          darken_rim(layout_, before[i], plane);
        }
        if (plane >= gather_lag) {
          gather_plane(layout_, after[i], static_cast<float>(directions_[beams_[first + i].direction].weight),
                       plane - gather_lag, arrivals_[team]);
        }
      }
    }
  }
}

void PhotonLattice::advance(const LayerFields& fields) {
  parallel_for(arrivals_.size(), [&](std::size_t team, std::size_t /*thread*/) { advance_team(fields, team); });
  ++bins_crossed_;
  if (ranks_.count() > 1) {
    unite_teams();
    sum_over_ranks();
  }
}

void PhotonLattice::sum_over_ranks() {
  const auto for_each_row = [&](const auto& body) {
    for (FloatArray* sums : {&arrivals_.front().thin, &arrivals_.front().opaque}) {
      for (int plane = 0; plane < layout_.extent[0]; ++plane) {
        for (const Row& row : layout_.bare_gas_rows[plane]) {
          body(&(*sums)[layout_.index(plane, row.j, row.first)], row.length);
        }
      }
    }
  };
  message_.clear();
  for_each_row([&](const float* row, int length) { message_.insert(message_.end(), row, row + length); });
  ranks_.sum(message_);
  auto next = message_.begin();
  for_each_row([&](float* row, int length) { next = std::ranges::copy_n(next, length, row).in; });
}

void PhotonLattice::unite_teams() {
  parallel_pieces(layout_.size(), 8192, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t team = 1; team < arrivals_.size(); ++team) {
      for (FloatArray Arrivals::*sums : {&Arrivals::thin, &Arrivals::opaque}) {
        float* const total = &(arrivals_.front().*sums)[first];
        float* const part = &(arrivals_[team].*sums)[first];
        std::transform(part, part + count, total, total, std::plus{});
        std::fill_n(part, count, 0.0F);
      }
    }
  });
}

std::array<float, 3> PhotonLattice::blur() const {
  std::array<float, 3> variance{};
  for (std::size_t direction = 0; direction < directions_.size(); ++direction) {
    const std::array<double, 3> at = place(direction, bins_crossed_);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double offset = at[axis] - std::floor(at[axis]);
      variance[axis] += static_cast<float>(directions_[direction].weight * offset * (1 - offset));
    }
  }
  return variance;
}

SavedState PhotonLattice::save() {
  unite_teams();
  SavedState state{{"march/arrivals", pack(arrivals_.front().thin, arrivals_.front().opaque)}};
  for (const Beam& beam : beams_) {
    state[piece_name(beam.direction)] =
        pack(boost::serialization::make_array(beam.storage + beam.base, layout_.size()));
  }
  return state;
}

void PhotonLattice::restore(SavedState& state, std::size_t bins_crossed) {
  bins_crossed_ = bins_crossed;
  unite_teams();
  unpack(std::move(state.at("march/arrivals")), arrivals_.front().thin, arrivals_.front().opaque);
  for (const Beam& beam : beams_) {
    unpack(std::move(state.at(piece_name(beam.direction))),
           boost::serialization::make_array(beam.storage + beam.base, layout_.size()));
  }
}

}  // namespace affray::affine

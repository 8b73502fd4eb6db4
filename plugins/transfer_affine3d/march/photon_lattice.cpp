#include "march/photon_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// The planes of spare storage through which a beam slides before it is copied back.
constexpr std::ptrdiff_t slack_planes = 10;
/// Beams that pass through the planes together, so that the gas is read from the cache.
constexpr std::size_t beams_together = 6;

std::size_t storage_size(const Layout& layout) { return layout.size() + slack_planes * layout.stride[0]; }

std::size_t team_count(std::size_t directions) { return std::min(thread_count(), directions); }

/// The bins after which the fastest gas has put photons a twentieth of a cell off the lattice.
std::size_t drift_interval(const Layout& layout, double step) {
  const double cell = *std::min_element(layout.cell.begin(), layout.cell.end());
  return static_cast<std::size_t>(std::clamp(0.05 * cell / (step * layout.reach * layout.reach), 1.0, 32.0));
}

void darken_rim(const Layout& layout, const Flight& flight, int plane) {
  for (const std::ptrdiff_t slot : layout.rim[plane]) {
    flight.photons[slot] = 0;
  }
}

}  // namespace

Flight PhotonLattice::Beam::flight() const {
  Flight flight{storage + base};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    flight.offset[axis] = static_cast<float>(offset[axis]);
    flight.direction[axis] = static_cast<float>(direction.towards[axis]);
  }
  return flight;
}

PhotonLattice::PhotonLattice(const Layout& layout, std::size_t directions, double step)
    : layout_(layout),
      step_(step),
      drift_interval_(drift_interval(layout, step)),
      storage_(directions, storage_size(layout)),
      normalisation_{FloatArray(layout.size()), FloatArray(layout.size())} {
  arrivals_.assign(team_count(directions), normalisation_);
  scratch_.assign(arrivals_.size(), normalisation_.thin);
  FloatArray ones(layout.size(), 1);
  for (const Direction& direction : whole_sphere(directions / 2)) {
    // Irrational strides spread the offsets evenly, so that the mean blur is the same at every step.
    const auto index = static_cast<double>(beams_.size());
    beams_.push_back(
        {direction,
         storage_[beams_.size()],
         0,
         {std::fmod(index * 0.8191725134, 1), std::fmod(index * 0.6710436067, 1), std::fmod(index * 0.5497004779, 1)}});
    Flight unit = beams_.back().flight();
    unit.photons = ones.data();
    for (int plane = 0; plane < layout.extent[0]; ++plane) {
      gather_plane(layout, unit, static_cast<float>(direction.weight), plane, normalisation_);
    }
  }
}

double PhotonLattice::bytes(const Layout& layout, std::size_t directions) {
  return sizeof(float) * (static_cast<double>(directions) * static_cast<double>(storage_size(layout)) +
                          static_cast<double>((3 * team_count(directions) + 3) * layout.size()));
}

Flight PhotonLattice::move(Beam& beam, bool drift, FloatArray& scratch) const {
  std::array<double, 3> offset = beam.offset;
  std::ptrdiff_t slide = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    offset[axis] += step_ * beam.direction.towards[axis] / layout_.cell[axis];
    const double cells = std::clamp(std::floor(offset[axis]), -1.0, 1.0);
    offset[axis] -= cells;
    slide -= static_cast<std::ptrdiff_t>(cells) * layout_.stride[axis];
  }
  const std::ptrdiff_t slack = slack_planes * layout_.stride[0];
  if (beam.base + slide < 0 || beam.base + slide > slack) {
    const std::ptrdiff_t base = slide < 0 ? slack - layout_.stride[0] : layout_.stride[0];
    std::memmove(&beam.storage[base], &beam.storage[beam.base], layout_.size() * sizeof(float));
    beam.base = base;
  }
  const Flight before = beam.flight();
  if (drift) {
    for (int plane = 0; plane < layout_.extent[0]; ++plane) {
      darken_rim(layout_, before, plane);
    }
    correct_drift(layout_, before, static_cast<float>(step_ * static_cast<double>(drift_interval_)), scratch);
  }
  beam.base += slide;
  beam.offset = offset;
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
      // Beams take turns, so that the correction leaves no ripple in wavelength.
      before[i] = move(beams_[first + i], (bins_crossed_ + first + i) % drift_interval_ == 0, scratch_[team]);
      after[i] = beams_[first + i].flight();
    }
    for (int plane = 0; plane < layout_.extent[0]; ++plane) {
      for (std::size_t i = 0; i < count; ++i) {
        exchange_plane(layout_, fields, before[i], plane);
        if (after[i].photons != before[i].photons) {
          darken_rim(layout_, before[i], plane);
        }
        if (plane >= gather_lag) {
          gather_plane(layout_, after[i], static_cast<float>(beams_[first + i].direction.weight), plane - gather_lag,
                       arrivals_[team]);
        }
      }
    }
  }
}

void PhotonLattice::advance(const LayerFields& fields) {
  parallel_for(arrivals_.size(), [&](std::size_t team, std::size_t /*thread*/) { advance_team(fields, team); });
  ++bins_crossed_;
}

std::array<float, 3> PhotonLattice::blur() const {
  std::array<float, 3> variance{};
  for (const Beam& beam : beams_) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      variance[axis] += static_cast<float>(beam.direction.weight * beam.offset[axis] * (1 - beam.offset[axis]));
    }
  }
  return variance;
}

}  // namespace affray::affine

#include "march/photon_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "common/parallel.hpp"
#include "march/packing.hpp"
#include "polarisation/stokes_kernels.hpp"

namespace affray::affine {
namespace {

/// The planes of spare storage through which a beam slides before it is copied back.
constexpr std::ptrdiff_t slack_planes = 16;
/// Beams that pass through the planes together. They share the gas, and their planes stay in the cache.
constexpr std::size_t beams_together = 12;
/// A step moves a photon by at most two cells, so the nodes of plane i draw on those that stood in i − 3 to i + 2.
constexpr int planes_behind = 3;
constexpr int planes_ahead = 2;

/// Below ln λ of any light, in cm.
constexpr double ln_shortest = -100;

/// The step that begins with the bin at this wavelength.
std::size_t step_number(double ln_wavelength, double step) {
  return static_cast<std::size_t>(std::floor(ln_wavelength / step) + std::ceil(-ln_shortest / step));
}

std::size_t storage_size(const Layout& layout) { return layout.size() + slack_planes * layout.stride[0]; }

/// The steps after which the fastest gas has put photons a tenth of a cell off the lattice.
std::size_t drift_interval(const Layout& layout, double step) {
  return static_cast<std::size_t>(
      std::clamp(0.1 * layout.narrowest_cell() / (step * layout.reach * layout.reach), 1.0, 32.0));
}

std::string piece_name(std::size_t direction, std::size_t stokes) {
  return std::array{"march/photons/", "march/stokes_q/", "march/stokes_u/"}[stokes] + std::to_string(direction);
}

/// Calls body(group, whether it is not the first).
template <class Body>
void in_groups(std::span<const BeamStep> beams, std::size_t size, const Body& body) {
  for (std::size_t first = 0; first < beams.size(); first += size) {
    body(beams.subspan(first, std::min(size, beams.size() - first)), first > 0);
  }
}

}  // namespace

PhotonLattice::PhotonLattice(const Layout& layout, std::size_t directions, double step, double ln_start, Light light,
                             const Ranks& ranks)
    : layout_(layout),
      stokes_(stokes_count(light)),
      directions_(whole_sphere(directions / 2)),
      step_(step),
      drift_interval_(drift_interval(layout, step)),
      first_step_(step_number(ln_start, step)),
      slabs_(layout.slabs(thread_count())),
      followed_(layout),
      photons_((directions + ranks.count() - 1 - ranks.index()) / ranks.count(), stokes_ * storage_size(layout)),
      scratch_(thread_count(), FloatArray(2 * layout.stride[0])),
      arrivals_{FloatArray(layout.packed_size), FloatArray(layout.packed_size),
                Table(stokes_ > 1 ? tensor_size + 1 : 0, layout.packed_size)},
      normalisation_(arrivals_) {
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : layout.photon_rows[plane]) {
      std::fill_n(followed_.data() + layout.start(plane, row), row.count, 1.0F);
    }
  }
  for (std::size_t direction = ranks.index(); direction < directions; direction += ranks.count()) {
    storage_.push_back({direction, photons_[storage_.size()]});
  }
  for (const Direction& direction : directions_) {
    frames_.emplace_back(direction.towards);
  }
  FloatArray ones(stokes_ * storage_size(layout));
  std::fill_n(ones.begin(), layout.size(), 1.0F);
  gather(normalisation_, ones.data());
  ranks.sum(normalisation_.thin);
  ranks.sum(normalisation_.black);
  if (stokes_ > 1) {
    ranks.sum(normalisation_.tensor.values());
  }
}

double PhotonLattice::bytes_per_direction(const Layout& layout, Light light) {
  return sizeof(float) * static_cast<double>(stokes_count(light) * storage_size(layout));
}

double PhotonLattice::work_bytes(const Layout& layout) {
  return 2 * LatticeField::bytes(layout) + sizeof(float) * 4.0 * static_cast<double>(layout.packed_size);
}

std::array<double, 3> PhotonLattice::place(std::size_t direction, std::size_t steps) const {
  // Irrational strides spread the offsets evenly. Those of opposite directions mirror each other, so that the terms of
  // first order in β cancel between them.
  const std::size_t pair = direction / 2 + 1;
  std::array<double, 3> place = {0.8191725134, 0.6710436067, 0.5497004779};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    place[axis] = place[axis] * static_cast<double>(pair) * (direction % 2 == 0 ? 1 : -1) +
                  static_cast<double>(steps) * step_ * directions_[direction].towards[axis] / layout_.cell[axis];
  }
  return place;
}

float* PhotonLattice::slots(const Storage& storage, std::size_t stokes) const {
  return storage.start + stokes * storage_size(layout_) + storage.base;
}

Beam PhotonLattice::beam(const Storage& storage, std::size_t steps) const {
  const std::array<double, 3> at = place(storage.direction, steps);
  const Direction& direction = directions_[storage.direction];
  Beam beam{.photons = slots(storage, 0),
            .weight = static_cast<float>(direction.weight),
            .to_next_stokes = static_cast<std::ptrdiff_t>(storage_size(layout_)),
            .frame = &frames_[storage.direction]};
  beam.corner_weights.fill(1);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    beam.offset[axis] = static_cast<float>(at[axis] - std::floor(at[axis]));
    beam.direction[axis] = static_cast<float>(direction.towards[axis]);
    for (std::size_t corner = 0; corner < 8; ++corner) {
      beam.corner_weights[corner] *= (corner >> axis & 1) != 0 ? beam.offset[axis] : 1 - beam.offset[axis];
    }
  }
  return beam;
}

RoundTrip PhotonLattice::round_trip() const {
  RoundTrip weights{};
  for (std::size_t direction = 0; direction < directions_.size(); ++direction) {
    const std::array<double, 3> at = place(direction, steps_taken_);
    for (std::size_t neighbour = 0; neighbour < 8; ++neighbour) {
      double weight = directions_[direction].weight;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double offset = at[axis] - std::floor(at[axis]);
        weight *= (neighbour >> axis & 1) != 0 ? offset * (1 - offset) : 1 - 2 * offset * (1 - offset);
      }
      weights[neighbour] += static_cast<float>(weight);
    }
  }
  return weights;
}

BeamStep PhotonLattice::move(Storage& storage, const StepFields& fields, FloatArray& scratch) const {
  const std::array<double, 3> from = place(storage.direction, steps_taken_);
  const std::array<double, 3> to = place(storage.direction, steps_taken_ + 1);
  std::ptrdiff_t shift = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    shift += static_cast<std::ptrdiff_t>(std::floor(to[axis]) - std::floor(from[axis])) * layout_.stride[axis];
  }
  const std::ptrdiff_t slack = slack_planes * layout_.stride[0];
  if (storage.base - shift < 0 || storage.base - shift > slack) {
    const std::ptrdiff_t base = shift > 0 ? slack - layout_.stride[0] : layout_.stride[0];
    for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
      float* const start = slots(storage, stokes) - storage.base;
      std::memmove(start + base, start + storage.base, layout_.size() * sizeof(float));
      std::fill_n(start, base, 0.0F);
      std::fill_n(start + base + layout_.size(), slack - base, 0.0F);
    }
    storage.base = base;
  }
  const Beam before = beam(storage, steps_taken_);
  // Beams take turns, so that the correction leaves no ripple in wavelength.
  if ((steps_taken_ + storage.direction) % drift_interval_ == 0) {
    Beam component = before;
    for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
      component.photons = slots(storage, stokes);
      correct_drift(layout_, fields, followed_.data(), component,
                    static_cast<float>(step_ * static_cast<double>(drift_interval_)), scratch);
    }
  }
  storage.base -= shift;
  return {before, beam(storage, steps_taken_ + 1), shift};
}

void PhotonLattice::advance(const StepFields& fields) {
  std::vector<BeamStep> beams(storage_.size());
  parallel_for(beams.size(),
               [&](std::size_t i, std::size_t thread) { beams[i] = move(storage_[i], fields, scratch_[thread]); });
  // A thread gathers the inside of its slab while the photons are in its cache. The seams wait for its neighbours.
  std::vector<char> gathered(layout_.extent[0]);
  parallel_for(slabs_.size(), [&](std::size_t index, std::size_t /*thread*/) {
    const Slab& slab = slabs_[index];
    in_groups(beams, stokes_ > 1 ? beams_together / 2 : beams_together, [&](std::span<const BeamStep> group, bool add) {
      for (int plane = slab.first_plane; plane < slab.end_plane; ++plane) {
        step_plane(layout_, fields, followed_.data(), group, plane);
        if (stokes_ > 1) {
          step_stokes_plane(layout_, fields, followed_.data(), group, plane);
        }
        if (const int ready = plane - planes_ahead; ready - planes_behind >= slab.first_plane) {
          gather_plane(group, ready, add, arrivals_);
          gathered[ready] = 1;
        }
      }
    });
  });
  parallel_for(gathered.size(), [&](std::size_t plane, std::size_t /*thread*/) {
    if (gathered[plane] == 0) {
      gather_plane(beams, static_cast<int>(plane), false, arrivals_);
    }
  });
  ++steps_taken_;
}

void PhotonLattice::gather_plane(std::span<const BeamStep> beams, int plane, bool add, Arrivals& sums) const {
  affine::gather_plane(layout_, beams, plane, add, sums);
  if (stokes_ > 1) {
    gather_tensor_plane(layout_, beams, plane, add, sums);
  }
}

void PhotonLattice::gather(Arrivals& sums, float* photons) const {
  std::vector<BeamStep> beams;
  for (const Storage& storage : storage_) {
    Beam& now = beams.emplace_back(BeamStep{{}, beam(storage, steps_taken_)}).after;
    now.photons = photons != nullptr ? photons : now.photons;
  }
  parallel_for(layout_.extent[0], [&](std::size_t plane, std::size_t /*thread*/) {
    gather_plane(beams, static_cast<int>(plane), false, sums);
  });
}

SavedState PhotonLattice::save() const {
  SavedState state;
  for (const Storage& storage : storage_) {
    for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
      state[piece_name(storage.direction, stokes)] = pack_rows(layout_, layout_.photon_rows, slots(storage, stokes));
    }
  }
  return state;
}

void PhotonLattice::restore(SavedState& state, std::size_t steps_taken) {
  steps_taken_ = first_step_ + steps_taken;
  for (const Storage& storage : storage_) {
    for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
      unpack_rows(std::move(state.at(piece_name(storage.direction, stokes))), layout_, layout_.photon_rows,
                  slots(storage, stokes));
    }
  }
  gather(arrivals_);
}

void PhotonLattice::take_up(const float* photons, double ln_wavelength) {
  steps_taken_ = step_number(ln_wavelength, step_);
  for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
    for (const Storage& storage : storage_) {
      photons = copy_into_rows(layout_, layout_.photon_rows, photons, slots(storage, stokes));
    }
  }
  gather(arrivals_);
}

void PhotonLattice::fill(const float* field, double ln_wavelength) {
  steps_taken_ = step_number(ln_wavelength, step_);
  for (const Storage& storage : storage_) {
    fill_beam(layout_, field, followed_.data(), beam(storage, steps_taken_));
    for (std::size_t stokes = 1; stokes < stokes_; ++stokes) {
      std::fill_n(slots(storage, stokes), layout_.size(), 0.0F);
    }
  }
  gather(arrivals_);
}

void PhotonLattice::copy_to(float* photons) const {
  for (std::size_t stokes = 0; stokes < stokes_; ++stokes) {
    for (const Storage& storage : storage_) {
      photons = copy_out_of_rows(layout_, layout_.photon_rows, slots(storage, stokes), photons);
    }
  }
}

}  // namespace affray::affine

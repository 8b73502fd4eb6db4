#include "forest_sweep.hpp"

#include <algorithm>

#include "transport.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "forest_sweep.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include "attenuation_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::cmf1d::HWY_NAMESPACE {

using Pieces = ForestSweep::Pieces;

/// `scratch` has room for twice the largest group. `excess` is over the shells' volumes.
HWY_FLATTEN void absorb_light(Pieces& pieces, const float* extinction, float* light, float* scratch, double* excess) {
  const float* const length = pieces.length.data();
  const float* const height_from = pieces.height_from.data();
  const float* const height_to = pieces.height_to.data();
  const float* const measure_from = pieces.measure_from.data();
  const float* const measure_to = pieces.measure_to.data();
  float* const transmitted = pieces.transmission.data();
  float* const emitted_inner = pieces.emitted_inner.data();
  float* const emitted_outer = pieces.emitted_outer.data();
  const ForestSweep::Link* const links = pieces.links.data();
  for (const ForestSweep::Group group : pieces.groups) {
    float* const absorbed_both = scratch;
    float* const absorbed_outer = scratch + group.slots.size();
    const bool all_thin = extinction[group.shell] * group.longest < thin_depth;
    for (std::size_t slot = group.slots.first, i = 0; slot < group.slots.end;
         slot += hn::Lanes(floats), i += hn::Lanes(floats)) {
      const V tau = splat(extinction[group.shell]) * load(length + slot);
      const V from = load(height_from + slot);
      const V to = load(height_to + slot);
      const AttenuationLanes a = attenuation_over(tau, all_thin);
      const EmissionLanes emitted = emission(a, tau, from, to);
      const V near_start = load(measure_from + slot) * a.phi2;
      const V near_end = load(measure_to + slot) * (a.phi1 - a.phi2);
      store(a.phi0, transmitted + slot);
      store(emitted.inner, emitted_inner + slot);
      store(emitted.outer, emitted_outer + slot);
      store(near_start + near_end, absorbed_both + i);
      store(hn::MulAdd(near_start, from, near_end * to), absorbed_outer + i);
    }
    for (std::size_t i = group.links.first; i < group.links.end; ++i) {
      light[links[i].to] = light[links[i].from] * transmitted[links[i].from];
    }
    V both = splat(0);
    V outer = splat(0);
    for (std::size_t i = 0; i < group.slots.size(); i += hn::Lanes(floats)) {
      const V entering = load(light + group.slots.first + i);
      both = hn::MulAdd(entering, load(absorbed_both + i), both);
      outer = hn::MulAdd(entering, load(absorbed_outer + i), outer);
    }
    excess[2 * group.shell] += hn::GetLane(hn::SumOfLanes(floats, both - outer));
    excess[2 * group.shell + 1] += hn::GetLane(hn::SumOfLanes(floats, outer));
  }
}

HWY_FLATTEN void advance_light(const Pieces& pieces, const double* source, float* light) {
  const float* const transmitted = pieces.transmission.data();
  const float* const emitted_inner = pieces.emitted_inner.data();
  const float* const emitted_outer = pieces.emitted_outer.data();
  const ForestSweep::Link* const links = pieces.links.data();
  for (const ForestSweep::Group group : pieces.groups) {
    const auto inner = static_cast<float>(source[2 * group.shell]);
    const auto outer = static_cast<float>(source[2 * group.shell + 1]);
    for (std::size_t i = group.links.first; i < group.links.end; ++i) {
      const std::size_t from = links[i].from;
      light[links[i].to] =
          light[from] * transmitted[from] + (inner * emitted_inner[from] + outer * emitted_outer[from]);
    }
    for (std::size_t slot = group.slots.end; slot > group.slots.first;) {
      slot -= hn::Lanes(floats);
      const V emitted = hn::MulAdd(splat(inner), load(emitted_inner + slot), splat(outer) * load(emitted_outer + slot));
      store(hn::MulAdd(load(light + slot), load(transmitted + slot), emitted), light + slot + 1);
    }
  }
}

}  // namespace affray::cmf1d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::cmf1d {
namespace {

/// For each piece. Groups are numbered from the surface inwards and then out again, so light never goes to a lower one.
std::vector<std::size_t> groups_of(const RaySet& rays) {
  const std::size_t shells = rays.reach.size();
  std::vector<std::size_t> groups(rays.pieces.size());
  for (const Beam& beam : rays.beams) {
    std::size_t group = 0;
    for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
      const std::size_t inward = shells - 1 - rays.pieces[i].shell;
      groups[i] = group = inward >= group ? inward : shells + rays.pieces[i].shell;
    }
  }
  return groups;
}

}  // namespace

HWY_EXPORT(absorb_light);
HWY_EXPORT(advance_light);

ForestSweep::ForestSweep(const RaySet& rays) : rays_(rays) {
  const std::vector<std::size_t> groups = groups_of(rays);
  link_pieces(groups, place_pieces(groups));
}

std::vector<std::uint32_t> ForestSweep::place_pieces(std::span<const std::size_t> groups) {
  const std::size_t shells = rays_.reach.size();
  std::vector<std::size_t> next(2 * shells);
  for (const std::size_t group : groups) {
    ++next[group];
  }
  std::size_t count = 0;
  for (std::size_t group = 0; group < next.size(); ++group) {
    const std::size_t padded = (next[group] + lane_count - 1) / lane_count * lane_count;
    pieces_.groups.push_back({group < shells ? shells - 1 - group : group - shells, {count, count + padded}, {}, 0});
    scratch_.resize(std::max(scratch_.size(), 2 * padded));
    next[group] = count;
    count += padded + lane_count;  // the shift overruns a group
  }
  for (AlignedFloats* values :
       {&pieces_.length, &pieces_.height_from, &pieces_.height_to, &pieces_.measure_from, &pieces_.measure_to,
        &pieces_.transmission, &pieces_.emitted_inner, &pieces_.emitted_outer}) {
    values->resize(count);
  }
  std::vector<std::uint32_t> slots;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const Piece& piece = rays_.pieces[i];
    const std::size_t slot = slots.emplace_back(next[groups[i]]++);
    pieces_.length[slot] = piece.length;
    pieces_.height_from[slot] = piece.height_from;
    pieces_.height_to[slot] = piece.height_to;
    pieces_.measure_from[slot] = static_cast<float>(piece.measure_from / rays_.shell_volume(piece.shell));
    pieces_.measure_to[slot] = static_cast<float>(piece.measure_to / rays_.shell_volume(piece.shell));
    pieces_.groups[groups[i]].longest = std::max(pieces_.groups[groups[i]].longest, piece.length);
  }
  return slots;
}

void ForestSweep::link_pieces(std::span<const std::size_t> groups, std::span<const std::uint32_t> slots) {
  std::vector<std::vector<Link>> links(pieces_.groups.size());
  auto spare = static_cast<std::uint32_t>(pieces_.length.size());
  for (const Beam& beam : rays_.beams) {
    const std::uint32_t turn = spare++;
    const std::uint32_t exit = spare++;
    ends_.push_back({beam.pieces.size() > 0 ? slots[beam.pieces.first] : exit, turn, exit});
    for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
      if (i + 1 == beam.turn) {
        links[groups[i]].push_back({slots[i], turn});
      }
      if (i + 1 == beam.pieces.end) {
        links[groups[i]].push_back({slots[i], exit});
      } else if (!rays_.pieces[i + 1].enters_bin) {
        links[groups[i]].push_back({slots[i], slots[i + 1]});
      }
    }
  }
  for (std::size_t group = 0; group < links.size(); ++group) {
    pieces_.groups[group].links = {pieces_.links.size(), pieces_.links.size() + links[group].size()};
    pieces_.links.insert(pieces_.links.end(), links[group].begin(), links[group].end());
  }
}

void ForestSweep::absorb(std::span<const float> extinction, std::span<const double> inflow, Light& light,
                         std::span<double> excess) {
  [[maybe_unused]] const WithoutSubnormals flushing;
  light.entering.resize(pieces_.length.size() + 2 * ends_.size());
  for (std::size_t beam = 0; beam < ends_.size(); ++beam) {
    light.entering[ends_[beam].first] = light.entering[ends_[beam].turn] = static_cast<float>(inflow[beam]);
  }
  std::ranges::fill(excess, 0.0);
  HWY_DYNAMIC_DISPATCH(absorb_light)(pieces_, extinction.data(), light.entering.data(), scratch_.data(), excess.data());
  for (std::size_t face = 0; face < excess.size(); ++face) {
    excess[face] *= rays_.shell_volume(shell_of(face));
  }
}

void ForestSweep::advance(std::span<const double> source, Light& light) {
  [[maybe_unused]] const WithoutSubnormals flushing;
  HWY_DYNAMIC_DISPATCH(advance_light)(pieces_, source.data(), light.entering.data());
  for (std::size_t beam = 0; beam < ends_.size(); ++beam) {
    light.at_turn[beam] = light.entering[ends_[beam].turn];
    light.at_exit[beam] = light.entering[ends_[beam].exit];
  }
}

}  // namespace affray::cmf1d
#endif

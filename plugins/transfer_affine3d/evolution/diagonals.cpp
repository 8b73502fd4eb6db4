#include "evolution/diagonals.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <stdexcept>

#include "affray/archive.hpp"
#include "common/instruction_limit.hpp"
#include "common/vector_width.hpp"
#include "march/packing.hpp"
#include "march/plan.hpp"

namespace affray::affine {
namespace {

Layout layout_of(const Medium& medium, const Options& options) {
  const InstructionLimit limit(options.disabled_targets);
  return {medium.gas(), std::max(options.row_lanes, vector_lanes()), Kinematics::evolving};
}

// Half of a stationary run's. With no core there is no small source for them to miss, and observers have their own
// rays.
std::size_t directions_for(const Options& options) { return options.directions > 0 ? options.directions : 24; }

// Along a diagonal the Planck function hardly changes, so only the cells limit a step of the lattice.
Binning binning_of(const Layout& layout, double bin) {
  const double cell = layout.narrowest_cell();
  return Binning::within(bin, Binning::longest_step * cell, Binning::widest_layer * cell);
}

}  // namespace

StepSizes divide_time(const Medium& medium, double wanted_step, const Options& options) {
  const Layout layout = layout_of(medium, options);
  const double resolution = options.wavelength_step > 0 ? options.wavelength_step : medium.resolution();
  const double widest = std::min<double>(resolution, layout.narrowest_cell());
  // An opacity's own bins are kept if a whole number of strips comes near the step, since they decide how lines add up.
  double strips = std::floor(wanted_step / (strip_bins * widest) + 0.25);
  double bin = widest;
  if (strips == 0 || widest < resolution) {
    strips = std::ceil(wanted_step / (strip_bins * widest));
    bin = wanted_step / (strips * strip_bins);
  }
  return {bin, static_cast<std::size_t>(strips) * strip_bins, 2 * binning_of(layout, bin).layer()};
}

Cost time_step_cost(const Medium& medium, const StepSizes& sizes, std::size_t diagonals, std::size_t observers,
                    const Options& options) {
  constexpr double passes = 3;
  const Layout layout = layout_of(medium, options);
  const Binning binning = binning_of(layout, sizes.bin_width);
  const std::size_t directions = directions_for(options);
  const double layers = ArrivalRays::estimate_layers(medium.gas(), layout, binning.layer(), observers);
  const auto photons = static_cast<double>(layout.photon_count * directions);
  const auto bins = static_cast<double>(sizes.bins_per_step);
  const double blocks = std::ceil(bins / static_cast<double>(binning.block_bins()));
  // Only the pass that is taken is polarised.
  const double vector_work =
      (passes - 1 + photon_slowdown(options.light)) * seconds_per_lattice_update * photons * bins /
          static_cast<double>(binning.bins_per_step) +
      photon_slowdown(options.light) * seconds_per_sight_update * layers * blocks * LayerTable::run;
  const double gas_work = (passes - 1 + node_slowdown(options.light)) * seconds_per_node_and_bin *
                          static_cast<double>(layout.photon_count) * bins;
  const double kept = static_cast<double>(diagonals) * sizeof(float) *
                      (static_cast<double>(stokes_count(options.light)) * (photons + layers / 2) +
                       static_cast<double>(layout.packed_size));
  const double rays = layers * binning.layer() / layout.reach;
  return {kept + 60 * rays +
              static_cast<double>(std::min(thread_count(), diagonals)) *
                  DiagonalMarch::bytes(layout, binning, directions, options.light),
          static_cast<double>(diagonals) * (vector_work * narrow_vector_slowdown() + gas_work), kept};
}

Diagonals::Diagonals(const Medium& medium, const StepSizes& sizes, std::span<const Vec3> observers,
                     const Options& options)
    : options_(options),
      layout_(layout_of(medium, options)),
      binning_(binning_of(layout_, sizes.bin_width)),
      directions_(directions_for(options)),
      rays_(medium.gas(), layout_, binning_.layer(), observers, options.light) {}

Emergence Diagonals::take_step(Medium& medium, const TimeStep& step) {
  const std::size_t layers = step.sizes.bins_per_step / binning_.bins_per_layer;
  Emergence emergence{step.number * static_cast<std::int64_t>(layers / 2) + rays_.first_sample(),
                      rays_.samples(layers)};
  emergence.light.resize(step.diagonals.size() * rays_.curves() * emergence.samples);
  cross(medium, step, &emergence);
  for (const std::int64_t diagonal : step.diagonals) {
    emergence.stored.push_back(rays_.stored(light_.at(diagonal).on_sight_lines));
  }
  return emergence;
}

void Diagonals::cross(Medium& medium, const TimeStep& step, Emergence* emergence) {
  const InstructionLimit limit(options_.disabled_targets);
  std::erase_if(light_, [&](const auto& entry) { return !std::ranges::binary_search(step.diagonals, entry.first); });
  std::deque<DiagonalMarch> marches;
  while (marches.size() < std::min(thread_count(), step.diagonals.size())) {
    marches.emplace_back(medium, layout_, binning_, directions_, emergence != nullptr ? &rays_ : nullptr);
  }
  const std::span<float> emerging = emergence != nullptr ? emergence->light : std::span<float>();
  const std::size_t strips = step.sizes.bins_per_step / strip_bins;
  for (std::size_t first = 0; first < step.diagonals.size(); first += marches.size()) {
    const std::size_t count = std::min(marches.size(), step.diagonals.size() - first);
    const std::size_t each = emerging.size() / step.diagonals.size();
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t diagonal = step.diagonals[first + i];
      marches[i].begin(step, diagonal, light_[diagonal], emerging.subspan((first + i) * each, each));
    }
    // The Medium holds one table of bins at a time, so the threads share its calls and then part.
    for (std::size_t strip = 0; strip < strips; ++strip) {
      std::for_each_n(marches.begin(), count, [&](DiagonalMarch& march) { march.load(strip); });
      parallel_for(count, [&](std::size_t i, std::size_t /*thread*/) {
        marches[i].cross(strip);
        if (emergence != nullptr && strip + 1 == strips) {
          marches[i].keep();
        }
      });
      std::for_each_n(marches.begin(), count, [&](DiagonalMarch& march) { march.deliver(strip); });
    }
  }
}

std::string Diagonals::save(std::int64_t diagonal) const {
  return pack(light_.at(diagonal).scattered, light_.at(diagonal).on_sight_lines);
}

void Diagonals::restore(const TimeStep& /*next*/, std::int64_t diagonal, std::string state) {
  DiagonalLight& light = light_[diagonal];
  unpack(std::move(state), light.scattered, light.on_sight_lines);
  if (light.scattered.size() != stokes_count(options_.light) * directions_ * count_values(layout_.photon_rows) +
                                    count_values(layout_.gas_rows) ||
      light.on_sight_lines.size() != rays_.photons()) {
    throw std::runtime_error("the checkpoint has other photons than this build lays; run without --resume");
  }
}

}  // namespace affray::affine

#include "stage/memory_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "log/wording.hpp"

namespace affray {
namespace {

/// The result file is built in memory and copied out once.
constexpr double copies_of_result = 2;

double curves(const Manifest& manifest) {
  double shares = 0;
  if (manifest.shares) {
    constexpr std::size_t most_emitters = 300;
    const ShareChoice& choice = *manifest.shares;
    shares =
        static_cast<double>((choice.names.empty() ? std::min(choice.count, most_emitters) : choice.names.size()) + 2) *
        static_cast<double>(choice.for_observers ? manifest.observers.size() + 1 : 1);
  }
  return static_cast<double>(manifest.observers.size() + manifest.probes.size() + 1) + shares;
}

double pixels(const Manifest& manifest) {
  return static_cast<double>(manifest.observers.size() * manifest.images.bands.size()) *
         std::pow(manifest.images.pixels, 2);
}

}  // namespace

MemoryPlan::MemoryPlan(const Manifest& manifest)
    : manifest_(manifest),
      images_(sizeof(double) * pixels(manifest)),
      spectra_(images_ + sizeof(double) * curves(manifest) * static_cast<double>(manifest.wavelengths.size())) {
  check();
}

void MemoryPlan::add_gas(const Grid& grid, const ModelInfo& model, const std::vector<Opacity*>& opacities) {
  // In floating point, since Grid::size() may overflow.
  nodes_ = 1;
  for (const Axis& axis : grid.axes) {
    nodes_ *= static_cast<double>(axis.size());
  }
  const auto composition = static_cast<double>(sizeof(float) * model.species.size());
  gas_ = nodes_ * (3 * sizeof(double) + sizeof(float) + composition);
  stored_gas_ = nodes_ * (9 * sizeof(double) + composition);
  if (manifest_.radiation_field) {
    const double field = sizeof(float) * nodes_ * static_cast<double>(manifest_.wavelengths.size());
    gas_ += 2 * field;
    stored_gas_ += field;
  }
  check();
  for (const Opacity* opacity : opacities) {
    opacities_ += opacity->memory_needed(grid.size());
  }
  check();
}

void MemoryPlan::add_solver(double bytes) {
  solver_ = bytes;
  check();
}

double MemoryPlan::needed() const {
  // The solver has let go of its memory by the time the result is written.
  return spectra_ + gas_ + opacities_ + std::max(solver_, copies_of_result * (spectra_ + stored_gas_));
}

void MemoryPlan::check() const {
  if (needed() <= available_.bytes) {
    return;
  }
  const std::string shortage = fmt::format("too large for memory: the run needs at least {}, but {} is available {}",
                                           format_bytes(needed()), format_bytes(available_.bytes), available_.origin);
  const double for_spectra = (1 + copies_of_result) * spectra_;
  const double for_grid = gas_ + opacities_ + copies_of_result * stored_gas_;
  if (solver_ > std::max(for_spectra, for_grid)) {
    throw MemoryShortage(manifest_.solver.settings.place(),
                         fmt::format("{}; the solver takes {} for {:.0f} nodes, so use a coarser geometry, or fewer "
                                     "directions, wavelengths or threads",
                                     shortage, format_bytes(solver_), nodes_));
  }
  if (for_grid > for_spectra) {
    throw MemoryShortage(
        manifest_.geometry.settings.place(),
        fmt::format("{}; the grid has {:.3g} nodes, so use fewer cells or points{}", shortage, nodes_,
                    manifest_.radiation_field ? ", or keep the radiation field at fewer wavelengths" : ""));
  }
  if (2 * images_ > spectra_) {
    throw MemoryShortage(manifest_.images.place, shortage + "; ask for fewer pixels, bands or observers");
  }
  throw MemoryShortage(
      manifest_.wavelengths_place,
      fmt::format("{}; there are {} wavelengths for each of {} observers and {} probes, so ask for fewer", shortage,
                  manifest_.wavelengths.size(), manifest_.observers.size(), manifest_.probes.size()));
}

}  // namespace affray

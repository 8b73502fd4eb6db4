#include "ion_emitter.hpp"

#include <algorithm>

namespace affray::nlte {

bool IonEmitter::occurs() const {
  return std::ranges::any_of(states_, [this](const ZoneState& zone) {
    return std::ranges::any_of(zone.ions, [this](const IonState& ion) { return owns(ion); });
  });
}

void IonEmitter::tabulate(const WavelengthBins& bins) {
  window_ = LineWindow(models_.subspan(first_ion_, end_ion_ - first_ion_), bins);
  for (std::size_t ion = first_ion_; ion < end_ion_; ++ion) {
    std::vector<LineRange>& tiers = window_.ranges[ion - first_ion_];
    if (models_[ion].has_continuum() && part_ == Part::lines) {
      tiers.back() = {};
    } else if (models_[ion].has_continuum()) {
      std::fill(tiers.begin(), tiers.end() - 1, LineRange{});
    }
  }
}

void IonEmitter::add(NodeRange nodes, std::span<float> absorption) const {
  const WavelengthBins& bins = window_.bins;
  std::vector<BinSums> sums;
  for (std::size_t i = 0; i < nodes.count; ++i) {
    const ZoneState& zone = states_[zones_.of(nodes.first + i)];
    sums.assign(bins.count, {});
    for (const IonState& ion : zone.ions) {
      if (owns(ion)) {
        zone.add_lines(models_[ion.index], ion, window_.ranges[ion.index - first_ion_], bins, sums);
      }
    }
    const auto per_depth = static_cast<float>(1 / zone.bin_length(bins));
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      absorption[i * bins.count + bin] += per_depth * sums[bin].depth;
    }
  }
}

}  // namespace affray::nlte

#include "ion_emitter.hpp"

#include <algorithm>
#include <string>

namespace affray::nlte {
namespace {

/// The lines, or the continua, of consecutive ions.
class IonEmitter final : public Emitter {
 public:
  enum class Part { lines, continuum };

  IonEmitter(std::string name, std::size_t first_ion, std::size_t end_ion, Part part, const ZonedAtoms& atoms)
      : name_(std::move(name)),
        first_ion_(first_ion),
        end_ion_(end_ion),
        part_(part),
        models_(atoms.models),
        zones_(atoms.zones),
        states_(atoms.states) {}

  /// Whether any zone holds one of its ions.
  bool occurs() const;
  std::string name() const override { return name_; }
  void tabulate(const WavelengthBins& bins) override;
  void add(NodeRange nodes, std::span<float> absorption) const override;

 private:
  bool owns(const IonState& ion) const {
    return ion.index >= first_ion_ && ion.index < end_ion_ &&
           (part_ == Part::lines || models_[ion.index].has_continuum());
  }

  std::string name_;
  std::size_t first_ion_;
  std::size_t end_ion_;
  Part part_;
  std::span<const ModelIon> models_;
  const Zones& zones_;
  std::span<const ZoneState> states_;
  LineWindow window_;  ///< of its own ions alone
};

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

}  // namespace

std::vector<std::unique_ptr<Emitter>> make_ion_emitters(Breakdown breakdown, std::span<const int> atomic_numbers,
                                                        std::span<const std::size_t> first_ion,
                                                        const ZonedAtoms& atoms) {
  std::vector<std::unique_ptr<Emitter>> emitters;
  const auto add = [&](std::string name, std::size_t first, std::size_t end,
                       IonEmitter::Part part = IonEmitter::Part::lines) {
    if (auto emitter = std::make_unique<IonEmitter>(std::move(name), first, end, part, atoms); emitter->occurs()) {
      emitters.push_back(std::move(emitter));
    }
  };
  for (std::size_t element = 0; element < atomic_numbers.size(); ++element) {
    const std::size_t first = first_ion[element];
    const std::size_t end = first_ion[element + 1];
    if (breakdown == Breakdown::elements) {
      add(lte::element_name(atomic_numbers[element]), first, end);
    }
    for (std::size_t ion = first; breakdown == Breakdown::ions && ion < end; ++ion) {
      add(lte::ion_name(atomic_numbers[element], static_cast<int>(ion - first)), ion, ion + 1);
    }
  }
  add("continuum", 0, atoms.models.size(), IonEmitter::Part::continuum);
  return emitters;
}

}  // namespace affray::nlte

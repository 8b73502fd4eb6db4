#pragma once

#include <string>
#include <vector>

#include "affray/opacity.hpp"
#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// The lines, or the continua, of consecutive ions. All that it is given must outlive it.
class IonEmitter final : public Emitter {
 public:
  enum class Part { lines, continuum };

  IonEmitter(std::string name, std::size_t first_ion, std::size_t end_ion, Part part, std::span<const ModelIon> models,
             const Zones& zones, std::span<const ZoneState> states)
      : name_(std::move(name)),
        first_ion_(first_ion),
        end_ion_(end_ion),
        part_(part),
        models_(models),
        zones_(zones),
        states_(states) {}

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

}  // namespace affray::nlte

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "affray/opacity.hpp"
#include "affray/parameters.hpp"
#include "coverage.hpp"
#include "mixture.hpp"
#include "nebular_law.hpp"
#include "saha.hpp"
#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// The atoms of a model's elements, and which of their ions and lines each zone holds.
class Atoms {
 public:
  /// Reads the atomic data that the plugin's settings name. `bin_width` is in ln λ.
  Atoms(const Settings& settings, const ModelInfo& model, double bin_width);

  std::span<const ModelIon> ions() const { return ions_; }
  /// See lte::Coverage::check().
  void check_coverage(const Gas& gas) const { coverage_->check(mixture_.mass_shares(gas)); }
  /// Ionises each zone at its two temperatures, and gives it the ions and lines that matter there.
  void populate(const Gas& gas, const Zones& zones, bool is_heated, std::span<ZoneState> states);
  /// For each zone, of the common ions.
  std::vector<NodeField> ion_fractions(const Gas& gas, const Zones& zones, std::span<const ZoneState> states) const;
  std::vector<std::unique_ptr<Emitter>> emitters(Breakdown breakdown, const Zones& zones,
                                                 std::span<const ZoneState> states) const;

 private:
  void cover_temperatures(std::span<const ZoneState> states);
  /// The number density of each element.
  std::vector<double> count(const Gas& gas, const Zones& zones, std::size_t zone) const;
  /// Leaves the zone's ionisation in `saha`.
  void ionise(const ZoneState& state, std::span<const double> atoms, lte::SahaSolver& saha) const;
  void choose_ions(std::span<const double> atoms, const lte::SahaSolver& saha, bool is_heated, ZoneState& state) const;

  bool is_nebular_;
  NebularLaw nebular_law_;
  bool has_collisions_;
  lte::Mixture mixture_;
  std::unique_ptr<lte::Coverage> coverage_;
  std::unique_ptr<lte::IonisationStages> stages_;
  /// Numbered as in `stages_`.
  std::vector<ModelIon> ions_;
};

}  // namespace affray::nlte

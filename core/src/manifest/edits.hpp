#pragma once

#include <optional>
#include <string>
#include <vector>

#include "affray/species.hpp"
#include "manifest/section_reader.hpp"

namespace affray {

struct NamedSpecies {
  Species species{};
  Place place{};
  /// A mass fraction, or a factor.
  double value = 0;
};

/// One item of the section `edits`.
struct Edit {
  enum class Action { scale_velocity, scale_mass, scale_density, set, scale, mix };

  Action action = Action::scale_mass;
  /// Of the action's key.
  Place place{};
  /// The factor, or the share that is mixed.
  double value = 1;
  /// Of `set` and `scale`.
  std::vector<NamedSpecies> named{};
  /// What takes up their change, in place of all other species.
  std::optional<NamedSpecies> balance{};
  std::optional<double> v_min{};
  std::optional<double> v_max{};
};

AFFRAY_API std::vector<Edit> read_edits(YamlNode& section, SectionReader& reader);
/// Whether an edit that names `name` changes `species`: an element stands for its isotopes outside the decay chains.
bool stands_for(const Species& name, const Species& species);

}  // namespace affray

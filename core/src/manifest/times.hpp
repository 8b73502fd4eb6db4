#pragma once

#include <optional>
#include <vector>

#include "manifest/section_reader.hpp"

namespace affray {

/// What the sections `times` and `light_curve` ask for.
struct CurveChoice {
  /// Ascending, in s on the observer's clock.
  std::vector<double> times{};
  Place times_place{};
  /// The wanted width of a step in ln t, unless the solver is to choose it.
  std::optional<double> step{};
  std::optional<double> start{};
  Place start_place{};
  /// Whether the light that the model's own temperatures hold is the starting energy.
  bool starts_from_model = false;
  Place energy_place{};
};

/// A rising list, or {min, max, count}. In s.
std::vector<double> read_times(YamlNode& section, SectionReader& reader);
/// Nothing if the manifest has no `times`. It refuses the sections that contradict them, so it comes before their
/// defaults are filled in.
std::optional<CurveChoice> read_curve(YamlNode& root, SectionReader& reader);
[[noreturn]] void refuse_in_curve(const YamlNode& output);

}  // namespace affray

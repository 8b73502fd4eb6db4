#pragma once

#include <vector>

#include "manifest/times.hpp"
#include "plugin/loader.hpp"

namespace affray {

/// What the section `refine` asks for.
struct RefinementChoice {
  /// Ascending, and within the light curve's.
  std::vector<double> times{};
  PluginChoice opacity{};
};

RefinementChoice read_refinement(YamlNode& section, const std::optional<CurveChoice>& curve, SectionReader& reader);

}  // namespace affray

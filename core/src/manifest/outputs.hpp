#pragma once

#include <vector>

#include "affray/vec3.hpp"
#include "manifest/section_reader.hpp"

namespace affray {

/// The direction towards an observer, in radians.
struct Observer {
  double theta = 0;
  double phi = 0;
};

struct Probe {
  Vec3 position{};  ///< in units of the model's outer radius
  Place place{};
};

// The sections that say what a run reports.
std::vector<double> read_wavelengths(YamlNode& section, SectionReader& reader);
std::vector<Observer> read_observers(YamlNode& section, SectionReader& reader);
std::vector<Probe> read_probes(YamlNode& section, SectionReader& reader);

}  // namespace affray

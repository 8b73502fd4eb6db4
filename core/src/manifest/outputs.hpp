#pragma once

#include <vector>

#include "affray/solver.hpp"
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

enum class AccountChoice { automatic, always, never };

/// Whose shares of the emergent light are wanted.
struct ShareChoice {
  Breakdown breakdown = Breakdown::elements;
  /// Without names, so many of the brightest.
  std::vector<std::string> names{};
  std::size_t count = 0;
  bool for_observers = false;
  Place place{};
  Place names_place{};
  bool with_absorption = false;
};

/// Where the strongest lines are sought, by their rest wavelengths.
struct LineChoice {
  Band range{};
  std::size_t count = 0;
  Place place{};
};

struct ImageChoice {
  std::vector<Band> bands{};
  std::size_t pixels = 0;
  Place place{};
};

// The sections that say what a run reports.
std::vector<double> read_wavelengths(YamlNode& section, SectionReader& reader);
std::vector<Observer> read_observers(YamlNode& section, SectionReader& reader);
std::vector<Probe> read_probes(YamlNode& section, SectionReader& reader);
AccountChoice read_account(YamlNode& section, SectionReader& reader);
ShareChoice read_shares(YamlNode& section, SectionReader& reader);
LineChoice read_strongest_lines(YamlNode& section, SectionReader& reader);
/// The bands must lie within the `wavelengths`.
ImageChoice read_images(YamlNode& section, SectionReader& reader, const std::vector<double>& wavelengths);

}  // namespace affray

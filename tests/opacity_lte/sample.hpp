#pragma once

#include <map>
#include <string>
#include <vector>

#include "lte_opacity.hpp"
#include "support/support.hpp"

namespace affray::lte {

inline constexpr double epoch = 20 * cgs::day;
inline constexpr double step = 300 * cgs::kilometre / cgs::speed_of_light;

struct Point {
  double density;
  double temperature;
};

using Composition = std::map<std::string, float>;
using Keys = std::map<std::string, Settings::Value>;

inline Settings settings_with(Keys keys) {
  keys.merge(Keys{{"epsilon", 1.0}, {"continuum_absorption", true}, {"builtin_forest", false}, {"resolution", 3e7}});
  Settings settings;
  for (const auto& [name, value] : keys) {
    settings.set(name, value, {"test.yaml", 3, name});
  }
  return settings;
}

inline WavelengthBins bins_from(double angstroms, std::size_t count) {
  return {std::log(angstroms * cgs::angstrom), step, count};
}

/// The opacity, prepared for a few nodes of one composition.
struct Sample {
  Sample(const Composition& composition, const std::vector<Point>& points, const Keys& keys = {}, double time = epoch)
      : opacity(settings_with(keys)) {
    gas.model.time = time;
    gas.model.gas_radius = 3e15;
    for (const auto& [name, fraction] : composition) {
      gas.model.species.push_back(parse_species(name).value_or(Species{}));
    }
    for (const Point& point : points) {
      gas.volume.push_back(1);
      gas.density.push_back(point.density);
      gas.temperature.push_back(point.temperature);
      for (const auto& [name, fraction] : composition) {
        gas.mass_fraction.push_back(fraction);
      }
    }
    opacity.attach(gas.model);
    opacity.prepare(gas);
  }

  /// [node][bin]
  struct Block {
    std::vector<float> absorption;
    std::vector<float> scattering;
  };

  Block block(const WavelengthBins& bins) {
    const std::size_t size = gas.density.size() * bins.count;
    Block out{std::vector<float>(size), std::vector<float>(size)};
    opacity.tabulate(bins);
    opacity.add(gas, {0, gas.density.size()}, bins, {out.absorption, out.scattering});
    return out;
  }

  /// Of node 0, in a bin around this wavelength.
  double absorption(double angstroms) { return block(bins_from(angstroms, 1)).absorption[0]; }
  double sobolev_depth(double angstroms) { return absorption(angstroms) * cgs::speed_of_light * epoch * step; }

  /// Empty if there is none of this name.
  std::vector<double> field(const std::string& name) const {
    for (const NodeField& described : opacity.describe(gas)) {
      if (described.name == name) {
        return described.values;
      }
    }
    return {};
  }

  Gas gas;
  LteOpacity opacity;
};

inline double atoms_in(double density, const std::string& species) {
  return density / atomic_mass(parse_species(species).value_or(Species{}));
}

inline boost::test_tools::assertion_result is_near(double value, double expected, double tolerance) {
  boost::test_tools::assertion_result result(std::abs(value - expected) <= tolerance * std::abs(expected));
  result.message() << value << " against " << expected;
  return result;
}

}  // namespace affray::lte

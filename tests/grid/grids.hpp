#pragma once

#include <algorithm>

#include "grid/gas_mapping.hpp"
#include "support/support.hpp"

// Grids and sums for the tests of models and of the mapping.
namespace affray::test {

using boost::test_tools::tolerance;

inline Grid cubic_grid(const ModelInfo& model, std::size_t cells) {
  const Axis axis = Axis::centred(-model.outer_radius, model.outer_radius, cells);
  return {Coordinates::cartesian, {axis, axis, axis}};
}

inline Grid spherical_grid(const ModelInfo& model, std::size_t radii, std::size_t thetas, std::size_t phis) {
  return {Coordinates::spherical,
          {Axis::through(Axis::centred(model.core_radius, model.gas_radius, radii - 1).edges),
           Axis::centred(0, pi, thetas), Axis::centred(0, 2 * pi, phis)}};
}

inline std::size_t index_of(const ModelInfo& model, const std::string& name) {
  return std::ranges::find(model.species, parse_species(name)) - model.species.begin();
}

inline double species_mass(const Gas& gas, std::size_t species) {
  double mass = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    mass += gas.density[node] * gas.volume[node] * gas.mass_fraction[node * gas.model.species.size() + species];
  }
  return mass;
}

/// A model's gas at one velocity, given in km/s.
struct Sample {
  Sample(const Model& model, const Vec3& kms) : info(model.info()), fractions(info.species.size()) {
    const Vec3 position = cgs::kilometre * info.time * kms;
    model.sample({&position, 1}, {{&density, 1}, {&temperature, 1}, fractions});
  }

  double fraction(const std::string& name) const {
    return index_of(info, name) < fractions.size() ? fractions[index_of(info, name)] : 0;
  }

  ModelInfo info;
  double density = 0;
  double temperature = 0;
  std::vector<float> fractions;
};

}  // namespace affray::test

#pragma once

#include <cmath>
#include <numeric>

#include "affray/heating.hpp"
#include "support/support.hpp"

namespace affray::test {

using boost::test_tools::tolerance;

inline constexpr double ball_radius = 1e15;
inline constexpr double ball_density = 1e-13;
inline const double ball_volume = 4 * pi / 3 * std::pow(ball_radius, 3);

/// A uniform ball of cobalt, of optical depth 10, 19.29 days old.
inline const std::string ball = R"(
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 6000 km/s, density: 1e-13 g/cm3,
        composition: [Co56 1]}
geometry: {plugin: geometry_spherical, points: [41, 1, 1]}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 40}
wavelengths: {min: 300 A, max: 100000 A, count: 200}
observers: {sphere: 1}
)";

inline const std::string in_cubes = "geometry={plugin: geometry_cartesian, cells: 32}";

/// The ball on the grid that the overrides give it.
inline Gas ball_gas(Overrides overrides = {}) {
  overrides.insert(overrides.end(),
                   {"source={plugin: source_thermal, temperature: 1e4 K}", "solver={plugin: transfer_affine3d}"});
  return Prepared(ball, overrides).gas();
}

/// In erg/s/cm³ for each node.
inline std::vector<double> deposit(const std::string& entry, const Gas& gas) {
  const auto heating = create_plugin<Heating>(entry);
  heating->attach(gas.model);
  std::vector<double> power(gas.grid.size());
  heating->add(gas, power);
  return power;
}

inline double integral(const Gas& gas, const std::vector<double>& per_volume) {
  return std::inner_product(per_volume.begin(), per_volume.end(), gas.volume.begin(), 0.0);
}

inline double released(const std::string& entry, const Gas& gas) {
  return create_plugin<Heating>(entry)->released_power(gas).value_or(0);
}

}  // namespace affray::test

#pragma once

#include <cstdlib>
#include <string>

namespace affray::test {

/// Runs in milliseconds. Tests name its line numbers.
inline const std::string black_sphere = R"(# A black sphere
model: {plugin: model_shell, r_inner: 2e14 cm, r_outer: 1e15 cm, v_outer: 0.03 c, mass: 1 Msun}
geometry: {plugin: geometry_cartesian, cells: 6}
opacity:
  - plugin: test_opacity
source: {plugin: source_thermal, temperature: 1e4K}
inner_boundary: {type: diffusion}
solver: {plugin: test_solver}
wavelengths: {min: 2000 A, max: 8000 A, count: 3}
observers:
  - {theta: 0 deg}
  - {theta: 70 deg, phi: 25 deg}
probes:
  - [0.5, 0, 0]
)";

/// A fixture that puts the plugins of this folder on the search path.
struct WithTestPlugins {
  WithTestPlugins() {
    setenv("AFFRAY_PLUGIN_PATH", AFFRAY_TEST_PLUGINS "/bad::/no/such/folder:" AFFRAY_TEST_PLUGINS, 1);
  }
};

}  // namespace affray::test

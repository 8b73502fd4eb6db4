#pragma once

#include <functional>

#include "model_file/files.hpp"
#include "support/envelope.hpp"

// Small problems for the 3D solver.
namespace affray::test {

inline Overrides operator+(Overrides first, const Overrides& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The solver takes no short cut for a spherical problem, so a single column of nodes tests it in less time.
inline Overrides on_shells(int radii, const std::string& spacing = "log_tau") {
  return {"solver.plugin=transfer_affine3d", "geometry={plugin: geometry_spherical, points: [" + std::to_string(radii) +
                                                 ", 1, 1], spacing: " + spacing + "}"};
}

inline Overrides on_cubes(int cells, const std::string& method) {
  return {"solver.plugin=transfer_affine3d", "solver.method=" + method,
          "geometry={plugin: geometry_cartesian, cells: " + std::to_string(cells) + "}"};
}

/// A native model file whose gas is given by formulae in the position, which runs from −1 to 1 along each axis.
class Cloud {
 public:
  using Law = std::function<double(const Vec3&)>;
  static constexpr double half_side = 1e15;

  /// `depth` is the extinction for a unit of position.
  Cloud(std::size_t cells, double beta, const Law& depth, const Law& temperature) {
    const Axis axis = Axis::centred(-1, 1, cells);
    const Grid grid{Coordinates::cartesian, {axis, axis, axis}};
    Dataset densities{{cells, cells, cells}};
    Dataset temperatures = densities;
    for (std::size_t node = 0; node < grid.size(); ++node) {
      densities.values.push_back(depth(grid.position(node)) / half_side);
      temperatures.values.push_back(temperature(grid.position(node)));
    }
    const double speed = beta * cgs::speed_of_light;
    write_hdf5(folder_ / "cloud.h5", {{"time", {{}, {half_side / speed}}},
                                      {"v_max", {{}, {speed}}},
                                      {"density", densities},
                                      {"temperature", temperatures}});
  }

  std::string manifest() const {
    return "model: {plugin: model_file, path: '" + (folder_ / "cloud.h5").string() + R"('}
geometry: {plugin: geometry_cartesian}
opacity: [{plugin: opacity_grey, kappa: 1 cm2/g, epsilon: 0.1}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 4000 A, max: 9000 A, count: 5}
observers: [{theta: 90 deg, phi: 0 deg}, {theta: 40 deg, phi: 200 deg}]
probes: [[0.1, 0.2, -0.3]]
)";
  }
  Run run(const Overrides& overrides = {}) const { return run_text(manifest(), overrides); }

 private:
  TempFolder folder_;
};

/// Smooth, with no symmetry, and empty beyond a radius of one.
inline double lopsided_depth(const Vec3& at) {
  const Vec3 from_clump = at - Vec3{0.3, -0.15, 0.1};
  const double fade = std::max(0.0, 1 - dot(at, at));
  return fade * fade * (2 + 1.5 * at.y + 6 * std::exp(-8 * dot(from_clump, from_clump)));
}

inline double lopsided_temperature(const Vec3& at) { return 8000 + 1500 * at.x - 1000 * at.z - 2000 * dot(at, at); }

inline const std::string cloud_line =
    "opacity=[{plugin: opacity_grey, kappa: 1 cm2/g, epsilon: 1},"
    " {plugin: atom_twolevel, wavelength: 6000 A, doppler_width: 3000 km/s, strength: 30, epsilon: 0.01}]";

}  // namespace affray::test

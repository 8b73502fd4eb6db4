#pragma once

#include "apps/program.hpp"
#include "result/hdf5_file.hpp"
#include "support/spectra.hpp"

namespace affray::test {

/// Small enough to run in a second, with lines, no symmetry and a last block of bins that is not full.
inline const std::string lopsided_supernova = R"(
model: {plugin: model_toy_ia, axis_ratios: [1, 0.8, 1.2], clump_mass: 0.05 Msun, clump_velocity: [0 km/s, 0 km/s, 8000 km/s]}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte, resolution: 900 km/s}]
source: {plugin: source_equilibrium, tolerance: 0.2}
solver: {plugin: transfer_affine3d, directions: 12}
wavelengths: {min: 4000 A, max: 8000 A, count: 12}
observers: {sphere: 2}
times: [17 d, 18 d]
light_curve: {step: 0.3, start: 6 d}
)";

/// Runs light curves with the real program.
struct Curves : Program {
  Curves() { folder.write("m.yaml", lopsided_supernova); }

  Exit run(const std::string& result, const std::string& options = "", const std::string& launcher = "") const {
    Exit exit = affray("run m.yaml -o " + result + options, launcher);
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
    return exit;
  }

  std::vector<double> read(const std::string& result, const std::string& dataset) const {
    return Hdf5Reader(folder / result).values(dataset);
  }

  double difference(const std::string& result, const std::string& expected, const std::string& dataset) const {
    return largest_difference(read(result, dataset), read(expected, dataset), 1e-3);
  }
};

inline const std::string in_1d = " --set 'solver={plugin: transfer_cmf1d}'";

}  // namespace affray::test

#pragma once

#include <optional>
#include <string>

#include "affray/solver.hpp"
#include "common/image_plane.hpp"
#include "common/options.hpp"
#include "march/binning.hpp"
#include "march/layout.hpp"

namespace affray::affine {

/// Why the march cannot solve this problem, or nothing if it can.
std::optional<std::string> march_obstacle(const Medium& medium);

/// The directions and bins of a march.
struct MarchPlan {
  MarchPlan(Medium& medium, const Request& request, const Options& options);

  std::size_t blocks() const { return bins.count / binning.block_bins(); }
  /// Those that the sight lines cross.
  WavelengthBins seen_layers() const;
  double lattice_updates() const;
  /// Logs the plan, and warns of what it could not do.
  void announce(const Request& request, const Options& options) const;

  Light light;
  Layout layout;
  ImagePlane image_plane;
  std::size_t directions;
  std::size_t clusters;
  Binning binning;
  WavelengthBins bins;
  /// The blocks before this one only build up the scattered light.
  std::size_t first_seen = 0;
};

// For 16 lanes; docs/performance.md compares the forecasts with runs.
inline constexpr double seconds_per_lattice_update = 1.9e-9;
inline constexpr double seconds_per_sight_update = 1.9e-9;
inline constexpr double seconds_per_node_and_bin = 10e-9;

/// How many times as long a photon of the lattice or of a sight line takes, and a node.
inline double photon_slowdown(Light light) { return light == Light::polarised ? 3 : 1; }
inline double node_slowdown(Light light) { return light == Light::polarised ? 1.4 : 1; }

/// For one rank.
Cost march_cost(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

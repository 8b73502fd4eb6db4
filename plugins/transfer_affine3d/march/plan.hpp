#pragma once

#include <optional>
#include <string>

#include "affray/solver.hpp"
#include "common/options.hpp"
#include "march/layout.hpp"

namespace affray::affine {

/// Why the march cannot solve this problem, or nothing if it can.
std::optional<std::string> march_obstacle(const Medium& medium);

/// The directions and bins of a march.
struct MarchPlan {
  MarchPlan(Medium& medium, const Request& request, const Options& options);

  WavelengthBins seen() const { return bins.slice(first_seen, bins.count - first_seen); }
  double lattice_updates() const {
    return static_cast<double>(layout.photon_count) * static_cast<double>(directions) * static_cast<double>(bins.count);
  }
  /// Logs the plan, and warns of what it could not do.
  void announce(const Request& request, const Options& options) const;

  Layout layout;
  std::size_t directions;
  std::size_t clusters;
  double step_depth = 0;
  WavelengthBins bins;
  /// The bins before this one only build up the scattered light.
  std::size_t first_seen = 0;
};

/// For one rank.
Cost march_cost(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "data/atomic_data.hpp"

// Sums of Boltzmann factors are tabulated at temperatures 3% apart. Their logarithms are interpolated linearly in 1/T,
// which is exact for one level of any energy; two equal terms ΔE apart are off by (ΔE / kT)² / 32768.
namespace affray::lte {

/// Gas outside this range, in K, is treated as if at its ends.
inline constexpr double coldest = 10;
inline constexpr double hottest = 1e9;
inline constexpr double grid_points_per_efold = 32;

inline double bounded_temperature(double temperature) {
  return temperature > coldest ? std::min(temperature, hottest) : coldest;
}

inline double grid_temperature(int index) { return coldest * std::exp(index / grid_points_per_efold); }

/// A temperature between grid points `index` and `index + 1`.
struct GridPoint {
  int index = 0;
  float fraction = 0;
};

inline GridPoint locate_temperature(double temperature) {
  const double position = std::log(bounded_temperature(temperature) / coldest) * grid_points_per_efold;
  const int index = static_cast<int>(position);
  const double fraction =
      std::expm1((index - position) / grid_points_per_efold) / std::expm1(-1 / grid_points_per_efold);
  return {index, static_cast<float>(fraction)};
}

/// ln Σ g exp(−E/kT) for each of many sets of levels. A grid point is computed once, when first needed.
class BoltzmannSums {
 public:
  /// Sets are numbered in the order of these calls, which precede cover().
  void add_set(std::vector<Level> levels) { sets_.push_back(std::move(levels)); }
  /// Makes log_sum() valid at these temperatures.
  void cover(std::span<const double> temperatures);

  double log_sum(std::size_t set, GridPoint point) const {
    const double below = rows_[point.index][set];
    return below + point.fraction * (rows_[point.index + 1][set] - below);
  }

 private:
  std::vector<std::vector<Level>> sets_;
  std::vector<std::vector<double>> rows_;  ///< [grid point][set]; empty where not yet needed
};

}  // namespace affray::lte

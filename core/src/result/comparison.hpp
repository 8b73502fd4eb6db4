#pragma once

#include <optional>
#include <span>
#include <string>

#include "result/stored_result.hpp"

namespace affray {

/// Values at ascending wavelengths, in Å.
struct Curve {
  std::span<const double> wavelengths;
  std::span<const double> values;
};

struct ShapeDistance {
  /// The summed absolute difference of the shares of the light in 55 logarithmic bands: from 0 to 2.
  double distance = 0;
  /// Of the light in those bands, over the reference's.
  double luminosity_ratio = 1;
  double shortest = 0;
  double longest = 0;
  std::optional<double> time{};  ///< in days, of light curves
};

/// Over what both cover of 3000 to 9000 Å, or else over all that both cover. Nothing if either has no light there.
AFFRAY_API std::optional<ShapeDistance> shape_distance(const Curve& spectrum, const Curve& reference);

/// The largest relative difference within a set of curves.
struct Difference {
  std::size_t curves = 0;  ///< how many the two results have in common
  double largest = 0;
  std::size_t index = 0;         ///< of the observer or probe, in the first result
  double wavelength = 0;         ///< 0 for a bolometric luminosity
  std::optional<double> time{};  ///< in days, of light curves
};

struct Comparison {
  Difference mean{};
  Difference observers{};
  Difference probes{};
  std::optional<ShapeDistance> shape{};
  // Of light curves, for which each figure is the worst at any time.
  std::size_t times = 0;  ///< how many the two have in common
  Difference bolometric_mean{};
  Difference bolometric_observers{};
};

/// Observers are paired by direction and probes by position. Curves are compared at the coarser of the two sets of
/// wavelengths, where they overlap, relative to the reference but to no less than 5% of its peak.
/// Two light curves are compared at the times that both have, and a light curve with a stationary result not at all.
AFFRAY_API Comparison compare_results(const StoredResult& result, const StoredResult& reference);

}  // namespace affray

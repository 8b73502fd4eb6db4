#pragma once

#include <span>
#include <vector>

#include "affray/error.hpp"
#include "affray/solver.hpp"
#include "band_matrix.hpp"
#include "shells.hpp"

namespace affray::cmf1d {

inline constexpr double default_wavelength_step = 1200 * cgs::kilometre / cgs::speed_of_light;

/// How one wavelength step receives the light of the steps before it.
struct Coupling {
  enum class Kind {
    none,         ///< as in gas at rest
    differences,  ///< ∂I/∂ln λ = now · I − last · I₋₁ + before_last · I₋₂
    bins,         ///< photons pass from one bin of a line forest to the next
  };

  Kind kind = Kind::none;
  double now = 0;
  double last = 0;
  double before_last = 0;

  bool operator==(const Coupling&) const = default;
};

/// The comoving wavelengths of the march. Where they lie depends on the gas, and only their extent on the request.
struct WavelengthGrid {
  /// `bins`: equal bins, each of uniform opacity. Otherwise points, between which everything is smooth.
  Coupling::Kind kind = Coupling::Kind::none;
  /// The widest gap. Every whole multiple of it within the grid is a step.
  double base = 0;
  /// ln(λ / cm), ascending.
  std::vector<double> at{};
  /// From the step before; the first is `base`.
  std::vector<double> gaps{};

  std::size_t size() const { return at.size(); }
  bool binned() const { return kind == Coupling::Kind::bins; }
  /// The steps from the last at or below `from` to the first at or above `to`, as far as there are any.
  Range covering(double from, double to) const;
  /// For a march to the red, or to the blue.
  Coupling coupling(std::size_t step, bool to_red) const;
  /// The longest runs of evenly spaced steps, of at most `longest`.
  std::vector<Range> even_runs(std::size_t longest) const;
  WavelengthBins bins(Range run) const { return {at[run.first], gaps[run.end - 1], run.size()}; }
};

/// How far from its centre, in ln λ, a line still matters.
double line_reach(const RedistributedLine& line, const Shells& shells);

/// The comoving ln λ from which light can reach the observers or the probes without scattering.
struct Interval {
  double from = 0;
  double to = 0;
};
Interval visible_interval(const Shells& shells, const Request& request);

/// `widest_step` is in ln λ. A grid too large to build is refused at `place`.
WavelengthGrid choose_wavelengths(const Medium& medium, const Request& request, double widest_step, const Place& place);

}  // namespace affray::cmf1d

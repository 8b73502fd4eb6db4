#include "wavelength_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "affray/error.hpp"

namespace affray::cmf1d {
namespace {

constexpr double most_steps = 2e7;

/// The march starts in the dark, so far down the Wien tail of the hottest source that nothing is missed.
double dark_start(const Medium& medium, double bluest_seen, bool binned) {
  const bool blackbody_core = medium.core().type == InnerBoundary::Type::blackbody;
  const double hottest =
      std::max({1.0, std::ranges::max(medium.gas().temperature), blackbody_core ? medium.core().temperature : 0});
  const double thermal_wavelength = cgs::second_radiation_constant / hottest;
  const double tail = std::max(binned ? 16.0 : 25.0, thermal_wavelength / std::exp(bluest_seen) + (binned ? 10 : 15));
  // Rounding keeps the bins, and the opacity tables on them, the same while temperatures are being iterated.
  constexpr double rounding = 0.25;
  return std::floor(std::log(thermal_wavelength / tail) / rounding) * rounding;
}

/// A line is solved whole or not at all.
Interval with_whole_lines(Interval interval, const Medium& medium, const Shells& shells) {
  for (std::size_t round = 0; round < medium.lines().size(); ++round) {
    for (const RedistributedLine& line : medium.lines()) {
      const double centre = std::log(line.wavelength);
      const double reach = line_reach(line, shells);
      if (centre + reach > interval.from && centre - reach < interval.to) {
        interval = {std::min(interval.from, centre - reach), std::max(interval.to, centre + reach)};
      }
    }
  }
  return interval;
}

/// A slow flow does not smooth over a line's profile, but then finer bins are cheap.
double forest_bin(const Medium& medium, double widest, double crossing_shift) {
  double parts = 1;
  for (const RedistributedLine& line : medium.lines()) {
    parts = std::max(parts, std::ceil(3 * widest / line.width));
  }
  return widest / std::clamp(std::min(parts, std::floor(256 * widest / crossing_shift)), 1.0, 32.0);
}

/// Of second order, over the gaps in ln λ to the last step and from that to the one before.
Coupling backward_difference(double gap, double gap_before) {
  const double ratio = gap / gap_before;
  const double last = (1 + ratio) / gap;
  const double before_last = ratio * ratio / ((1 + ratio) * gap);
  return {Coupling::Kind::differences, last - before_last, last, before_last};
}

/// Halves gaps until they resolve the lines, and the light that the flow carries away from them.
class Refiner {
 public:
  Refiner(const Medium& medium, const Shells& shells, double fineness)
      : crossing_shift_(2 * shells.rapidity(shells.surface())) {
    for (const RedistributedLine& line : medium.lines()) {
      // Unless the flow smears it, J changes fastest in the wings, over a fraction of the width.
      const double core_gap = fineness * std::clamp(crossing_shift_ / 30, line.width / 10, line.width / 3);
      features_.push_back({std::log(line.wavelength), line_reach(line, shells), core_gap,
                           std::max(core_gap, fineness * crossing_shift_ / 64)});
    }
    growth_ = std::min(fineness, 1.0) / 6;
  }

  void append(WavelengthGrid& grid, double to, double gap) const {
    if (gap > wanted_gap(to - gap, to) * (1 + 1e-9)) {
      append(grid, to - gap / 2, gap / 2);
      append(grid, to, gap / 2);
    } else {
      grid.at.push_back(to);
      grid.gaps.push_back(gap);
    }
  }

 private:
  struct Feature {
    double centre;
    double reach;
    double core_gap;
    double wake_gap;
  };

  double wanted_gap(double from, double to) const {
    double gap = std::numeric_limits<double>::infinity();
    for (const Feature& line : features_) {
      const auto distance = [&](double first, double last) { return std::max({0.0, first - to, from - last}); };
      gap = std::min({gap, line.core_gap + growth_ * distance(line.centre - line.reach, line.centre + line.reach),
                      line.wake_gap + growth_ * distance(line.centre, line.centre + crossing_shift_)});
    }
    return gap;
  }

  double crossing_shift_;
  double growth_ = 0;
  std::vector<Feature> features_;
};

}  // namespace

Range WavelengthGrid::covering(double from, double to) const {
  const std::size_t above = std::ranges::upper_bound(at, from) - at.begin();
  const std::size_t last = std::ranges::lower_bound(at, to) - at.begin();
  return {std::max<std::size_t>(above, 1) - 1, std::min(last + 1, size())};
}

Coupling WavelengthGrid::coupling(std::size_t step, bool to_red) const {
  if (kind != Coupling::Kind::differences) {
    return {kind};
  }
  const auto gap = [this](std::size_t index) { return index < size() ? gaps[index] : base; };
  return to_red ? backward_difference(gap(step), gap(step - 1)) : backward_difference(gap(step + 1), gap(step + 2));
}

std::vector<Range> WavelengthGrid::even_runs(std::size_t longest) const {
  std::vector<Range> runs;
  for (std::size_t step = 0; step < size(); ++step) {
    if (step == 0 || gaps[step] != gaps[step - 1] || runs.back().size() == longest) {
      runs.push_back({step, step});
    }
    ++runs.back().end;
  }
  return runs;
}

double line_reach(const RedistributedLine& line, const Shells& shells) {
  double depth = 0;
  for (std::size_t shell = 0; shell < shells.count(); ++shell) {
    depth += line.extinction[shells.cells[shell]] * shells.width(shell);
  }
  // Far enough that the wings hold neither optical depth nor a share of the escaping photons.
  return line.width * std::sqrt(std::log(1e5 * std::max(depth, 10.0)));
}

Interval visible_interval(const Shells& shells, const Request& request) {
  const double gas = shells.rapidity(shells.surface());
  double probe = 0;
  for (const Vec3& position : request.probes) {
    probe = std::max(probe, shells.rapidity(norm(position)));
  }
  const bool blueshifts = std::max(gas, probe) > std::atanh(blueshift_onset);
  const double onlooker = blueshifts || request.radiation_field ? std::max(gas, probe) : probe;
  return {std::log(request.wavelengths.front()) - gas - onlooker,
          std::log(request.wavelengths.back()) + gas + (blueshifts ? onlooker : 0)};
}

WavelengthGrid choose_wavelengths(const Medium& medium, const Request& request, double widest_step,
                                  const Place& place) {
  const Shells shells = Shells::of(medium.gas());
  WavelengthGrid grid{.base = std::min(widest_step, medium.resolution())};
  Interval interval = visible_interval(shells, request);
  if (shells.beta_per_radius > 0) {
    grid.kind = std::isfinite(medium.resolution()) ? Coupling::Kind::bins : Coupling::Kind::differences;
    interval.from = dark_start(medium, interval.from, grid.binned());
  }
  if (grid.binned()) {
    grid.base = forest_bin(medium, grid.base, 2 * shells.rapidity(shells.surface()));
  }
  interval = with_whole_lines({interval.from - grid.base, interval.to + grid.base}, medium, shells);
  const double first = std::floor(interval.from / grid.base) - 2;
  const double count = std::ceil(interval.to / grid.base) + 3 - first;
  if (!(count < most_steps)) {
    throw InputError(place, fmt::format("steps of {:.3g} km/s make {:.3g} wavelengths, and the limit is {:g}; use a "
                                        "coarser opacity or wavelength_step",
                                        grid.base * cgs::speed_of_light / cgs::kilometre, count, most_steps));
  }
  const Refiner refiner(medium, shells, std::min(widest_step / default_wavelength_step, 2.0));
  for (std::int64_t step = 0; step < static_cast<std::int64_t>(count); ++step) {
    const double at = (first + step) * grid.base;
    if (step == 0 || grid.binned()) {
      grid.at.push_back(at);
      grid.gaps.push_back(grid.base);
    } else {
      refiner.append(grid, at, grid.base);
    }
  }
  return grid;
}

}  // namespace affray::cmf1d

#include "thermalisation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "affray/physics.hpp"

namespace affray::rprocess {
namespace {

// Their Table 1, as [mass][velocity].
using Coefficients = std::array<std::array<double, 3>, 4>;
constexpr std::array solar_masses{1e-3, 5e-3, 1e-2, 5e-2};
constexpr std::array betas{0.1, 0.2, 0.3};
constexpr Coefficients a_table{{{2.01, 4.52, 8.16}, {0.81, 1.90, 3.20}, {0.56, 1.31, 2.19}, {0.27, 0.55, 0.95}}};
constexpr Coefficients b_table{{{0.28, 0.62, 1.19}, {0.19, 0.28, 0.45}, {0.17, 0.21, 0.31}, {0.10, 0.13, 0.15}}};
constexpr Coefficients d_table{{{1.12, 1.39, 1.52}, {0.86, 1.21, 1.39}, {0.74, 1.13, 1.32}, {0.60, 0.90, 1.13}}};

/// A value's place on a logarithmic axis.
struct Bracket {
  Bracket(std::span<const double> axis, double value)
      : nearest(std::clamp(value, axis.front(), axis.back())),
        below(std::upper_bound(axis.begin() + 1, axis.end() - 1, nearest) - axis.begin() - 1),
        weight(std::log(nearest / axis[below]) / std::log(axis[below + 1] / axis[below])) {}

  double nearest;  ///< within the axis
  std::size_t below;
  double weight;
};

double interpolate(const Coefficients& table, const Bracket& mass, const Bracket& beta) {
  const auto in_row = [&](std::size_t row) {
    return std::lerp(std::log(table[row][beta.below]), std::log(table[row][beta.below + 1]), beta.weight);
  };
  return std::exp(std::lerp(in_row(mass.below), in_row(mass.below + 1), mass.weight));
}

}  // namespace

double thermalised_fraction(double mass, double velocity, double time) {
  const Bracket row(solar_masses, mass / cgs::solar_mass);
  const Bracket column(betas, velocity / cgs::speed_of_light);
  // A particle is stopped if ρt ∝ M/(v³t²) is large. Beyond the table, its edge serves at the time of equal ρt.
  const double days =
      time / cgs::day *
      std::sqrt(row.nearest * cgs::solar_mass / mass * std::pow(velocity / (column.nearest * cgs::speed_of_light), 3));
  const double x = 2 * interpolate(b_table, row, column) * std::pow(days, interpolate(d_table, row, column));
  return 0.36 * (std::exp(-interpolate(a_table, row, column) * days) + std::log1p(x) / x);
}

}  // namespace affray::rprocess

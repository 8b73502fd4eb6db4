#include "stationary/twin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "grid/grid_summary.hpp"
#include "medium/bolometric.hpp"

namespace affray {
namespace {

constexpr double tolerated_error = 0.05;

/// `count` values from the first to the last, spaced as those are.
std::vector<double> resampled(const std::vector<double>& values, std::size_t count) {
  std::vector<double> fewer(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double place = static_cast<double>(i * (values.size() - 1)) / static_cast<double>(count - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), values.size() - 2);
    fewer[i] = std::lerp(values[below], values[below + 1], place - static_cast<double>(below));
  }
  return fewer;
}

std::size_t halved(std::size_t count) { return std::min(count, std::max<std::size_t>((count + 1) / 2, 2)); }

Axis with_wider_cells(const Axis& axis) {
  Axis wider{.edges = resampled(axis.edges, halved(axis.size()) + 1)};
  for (std::size_t i = 1; i < wider.edges.size(); ++i) {
    wider.nodes.push_back(std::midpoint(wider.edges[i - 1], wider.edges[i]));
  }
  return wider;
}

/// The largest, over the rows, of the error's integral over the spectrum's.
double worst_row(std::span<const double> errors, std::span<const double> spectra,
                 const std::vector<double>& wavelengths) {
  const auto total = [&](std::span<const double> row) {
    return row.size() > 1 ? integrate_spectrum(wavelengths, row) : row.front();
  };
  double worst = 0;
  for (std::size_t row = 0; row < spectra.size(); row += wavelengths.size()) {
    if (const double light = total(spectra.subspan(row, wavelengths.size())); light > 0) {
      worst = std::max(worst, total(errors.subspan(row, wavelengths.size())) / light);
    }
  }
  return worst;
}

/// An error of second order in the cell size is a third of the difference from the twin, and one of first order, as at
/// a sharp edge, is all of it. A relative difference of a tenth shows that the second order has not set in.
double error_over_difference(double difference) { return std::clamp(10 * difference, 0.5, 1.0); }

/// Two spectra may cross where neither is right, so each wavelength gets at least the mean difference around it.
std::vector<double> filled_in(std::vector<double> differences, const std::vector<double>& wavelengths, double beta) {
  const double window = beta / 10;
  std::vector<double> sums(wavelengths.size() + 1);
  std::partial_sum(differences.begin(), differences.end(), sums.begin() + 1);
  for (std::size_t i = 0; i < differences.size(); ++i) {
    const auto first = std::ranges::lower_bound(wavelengths, wavelengths[i] / (1 + window)) - wavelengths.begin();
    const auto end = std::ranges::upper_bound(wavelengths, wavelengths[i] * (1 + window)) - wavelengths.begin();
    differences[i] = std::max(differences[i], (sums[end] - sums[first]) / static_cast<double>(end - first));
  }
  return differences;
}

std::vector<double> error_of(const double* run, const double* twin, const std::vector<double>& wavelengths,
                             double beta) {
  std::vector<double> error(wavelengths.size());
  std::transform(run, run + error.size(), twin, error.begin(), [](double a, double b) { return std::abs(a - b); });
  error = filled_in(std::move(error), wavelengths, beta);
  const double factor = error_over_difference(worst_row(error, {run, error.size()}, wavelengths));
  std::ranges::transform(error, error.begin(), [factor](double difference) { return factor * difference; });
  return error;
}

std::string advice_for(const Gas& gas) {
  const auto& axes = gas.grid.axes;
  if (gas.grid.coordinates == Coordinates::spherical) {
    return fmt::format("raise geometry.points above [{}, {}, {}], or in opaque gas use 'spacing: log_tau'",
                       axes[0].size(), axes[1].size(), axes[2].size());
  }
  const double v_max = outer_speed(gas.grid, gas.model);
  return fmt::format("raise geometry.cells above {}{}; a sharp surface needs a spherical grid", axes[0].size(),
                     v_max > 0 ? fmt::format(", with geometry.v_max at {:.0f} km/s or less", v_max) : "");
}

}  // namespace

Grid twin_grid(const Grid& grid) {
  Grid twin = grid;
  std::ranges::transform(grid.axes, twin.axes.begin(), with_wider_cells);
  if (grid.coordinates == Coordinates::spherical) {
    twin.axes[0] = Axis::through(resampled(grid.axes[0].nodes, halved(grid.axes[0].size())));
  }
  return twin;
}

SpectrumError error_from_twin(const Solution& run, const Solution& twin, const std::vector<double>& wavelengths,
                              double beta) {
  SpectrumError error{.of_mean = error_of(run.mean_luminosity.data(), twin.mean_luminosity.data(), wavelengths, beta)};
  for (std::size_t row = 0; row < run.luminosity.size(); row += wavelengths.size()) {
    const std::vector<double> own = error_of(&run.luminosity[row], &twin.luminosity[row], wavelengths, beta);
    error.of_observers.insert(error.of_observers.end(), own.begin(), own.end());
  }
  return error;
}

std::vector<double> stokes_error_from_twin(const Solution& run, const Stokes& stokes, const Solution& twin,
                                           const Stokes& twin_stokes, const std::vector<double>& wavelengths,
                                           double beta) {
  std::vector<double> error;
  for (std::size_t row = 0; row < stokes.q.size(); row += wavelengths.size()) {
    std::vector<double> differences;
    for (std::size_t i = row; i < row + wavelengths.size(); ++i) {
      // An error of the brightness alone leaves the degree of polarisation as it is.
      const double scale = twin.luminosity[i] > 0 ? run.luminosity[i] / twin.luminosity[i] : 0;
      differences.push_back(error_over_difference(0) *
                            std::hypot(stokes.q[i] - scale * twin_stokes.q[i], stokes.u[i] - scale * twin_stokes.u[i]));
    }
    std::ranges::copy(filled_in(std::move(differences), wavelengths, beta), std::back_inserter(error));
  }
  return error;
}

SpectrumError unknown_error(const Solution& run) {
  return {std::vector<double>(run.luminosity.size(), NAN), std::vector<double>(run.mean_luminosity.size(), NAN)};
}

void report_error(const SpectrumError& error, const Solution& run, const std::vector<double>& wavelengths,
                  const Gas& gas) {
  if (std::isnan(error.of_mean.front())) {
    log_warning(Doubt::spectra,
                fmt::format("the spectra may be off by any amount: the grid is too coarse to estimate their error; {}",
                            advice_for(gas)),
                1);
    return;
  }
  const double worst = std::max(worst_row(error.of_mean, run.mean_luminosity, wavelengths),
                                worst_row(error.of_observers, run.luminosity, wavelengths));
  if (worst > tolerated_error) {
    log_warning(Doubt::spectra,
                fmt::format("the spectra may be off by {:.0f}%, since the grid does not resolve the gas; {}",
                            100 * worst, advice_for(gas)),
                worst);
  } else {
    log_info(fmt::format("the grid's estimated error in the spectra is {:.2g}%", 100 * worst));
  }
}

}  // namespace affray

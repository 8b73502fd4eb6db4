#pragma once

#include <vector>

#include "affray/solver.hpp"
#include "stage/stokes.hpp"

// A run's error is estimated from its twin: the same run on a grid with half as many nodes along each axis, in drafts.
namespace affray {

/// The estimated errors of Solution::luminosity and Solution::mean_luminosity, laid out like them. NaN if unknown.
struct SpectrumError {
  std::vector<double> of_observers{};
  std::vector<double> of_mean{};

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& of_observers& of_mean;
  }
};

/// The twin's time over the run's, for the forecast.
inline constexpr double twin_cost = 0.12;

Grid twin_grid(const Grid& grid);

/// `beta` is the speed of the outermost gas, which sets the width of a spectral feature.
SpectrumError error_from_twin(const Solution& run, const Solution& twin, const std::vector<double>& wavelengths,
                              double beta);
/// The estimated error of the vector (Q, U), laid out like Q.
std::vector<double> stokes_error_from_twin(const Solution& run, const Stokes& stokes, const Solution& twin,
                                           const Stokes& twin_stokes, const std::vector<double>& wavelengths,
                                           double beta);
SpectrumError unknown_error(const Solution& run);

/// Logs the error of the worst spectrum, and warns if it is above 5%.
void report_error(const SpectrumError& error, const Solution& run, const std::vector<double>& wavelengths,
                  const Gas& gas);

}  // namespace affray

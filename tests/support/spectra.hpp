#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "affray/physics.hpp"

namespace affray::test {

/// Relative, except that values under `floor` times the peak are judged against that level.
inline double largest_difference(const std::vector<double>& values, const std::vector<double>& expected,
                                 double floor = 0) {
  const double level = floor * std::ranges::max(expected);
  double largest = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double difference = std::abs(values.at(i) - expected[i]) / std::max(expected[i], level);
    largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
  }
  return largest;
}

/// Photons per second in a luminosity at wavelengths that are even in ln λ.
inline double photon_rate(const std::vector<double>& wavelengths, const std::vector<double>& luminosity) {
  double sum = 0;
  for (std::size_t i = 0; i < wavelengths.size(); ++i) {
    sum += luminosity[i] * wavelengths[i] * wavelengths[i];
  }
  return sum * std::log(wavelengths[1] / wavelengths[0]) / (cgs::planck * cgs::speed_of_light);
}

inline double planck(double wavelength, double temperature) {
  return planck_occupation(wavelength, temperature) * intensity_per_occupation(wavelength);
}

}  // namespace affray::test

#pragma once

#include <numbers>

#include "support/spectra.hpp"
#include "support/support.hpp"

// An envelope around a core, and what is known exactly about it, for the tests of both solvers.
namespace affray::test {

inline const std::string envelope = R"(
model: {plugin: model_shell, r_inner: 4e14 cm, r_outer: 1e15 cm, v_outer: 0.1 c}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_grey, tau_max: 3, epsilon: 0}]
source: {plugin: source_thermal, temperature: 10000 K}
inner_boundary: {type: blackbody, temperature: 10000 K}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 2000 A, max: 16000 A, count: 7}
observers: {sphere: 2}
probes: [[1, 0, 0]]
)";

/// A grey continuum that only scatters, and lines given as "wavelength: ..., ...".
inline std::string with_lines(const std::string& continuum, const std::vector<std::string>& lines) {
  std::string list = "opacity=[{plugin: opacity_grey, epsilon: 0, " + continuum + "}";
  for (const std::string& line : lines) {
    list += ", {plugin: atom_twolevel, " + line + "}";
  }
  return list + "]";
}

inline const std::string p_cygni_line =
    with_lines("tau_max: 1, exponent: 5", {"wavelength: 5000 A, doppler_width: 500 km/s, strength: 300, epsilon: 0"});
inline const std::string around_line = "wavelengths={min: 4000 A, max: 6250 A, count: 33}";

/// The envelope when it only absorbs, integrated along straight rays in the observer's frame. Radii are in 1e15 cm.
struct StraightRays {
  static constexpr double core = 0.4;
  static constexpr double extinction = 3 / (1 - core);
  double speed;

  double doppler(double p, double z) const { return (1 - speed * z) / std::sqrt(1 - speed * speed * (p * p + z * z)); }

  double occupation(double p, double z_end, double observed) const {
    constexpr int steps = 600;
    const bool from_core = p < core && z_end > 0;
    const double start = from_core ? std::sqrt(core * core - p * p) : -std::sqrt(1 - p * p);
    double light = from_core ? planck_occupation(observed / doppler(p, start), 1e4) : 0;
    for (int i = 0; i < steps; ++i) {
      const double z = std::lerp(start, z_end, (i + 0.5) / steps);
      const double temperature = 8000 * std::pow(0.75 * extinction * (1 - std::hypot(p, z)) + 0.5, 0.25);
      const double source = planck_occupation(observed / doppler(p, z), temperature);
      light = source + (light - source) * std::exp(-extinction * doppler(p, z) * (z_end - start) / steps);
    }
    return light;
  }

  double luminosity(double wavelength) const {
    double sum = 0;
    for (int i = 0; i < 200; ++i) {
      const double p = (i + 0.5) / 200;
      sum += occupation(p, std::sqrt(1 - p * p), wavelength) * p / 200;
    }
    return 8 * pi * pi * 1e30 * sum * intensity_per_occupation(wavelength);
  }

  double mean_intensity(double radius, double wavelength) const {
    constexpr int angles = 1500;
    double sum = 0;
    for (int i = 0; i < angles; ++i) {
      const double angle = pi * (i + 0.5) / angles;
      const double p = radius * std::sin(angle);
      const double z = radius * std::cos(angle);
      sum += occupation(p, z, wavelength * doppler(p, z)) * std::sin(angle) / std::pow(doppler(p, z), 2);
    }
    return sum * pi / (2 * angles) * intensity_per_occupation(wavelength);
  }

  /// Of the last observer and all probes, at every other wavelength.
  double largest_error(const Run& run) const {
    std::vector<double> values;
    std::vector<double> expected;
    for (std::size_t i = 0; i < run.request.wavelengths.size(); i += 2) {
      values.push_back(run.luminosity(run.request.observers.size() - 1, i));
      expected.push_back(luminosity(run.request.wavelengths[i]));
      for (std::size_t probe = 0; probe < run.request.probes.size(); ++probe) {
        values.push_back(run.mean_intensity(probe, i));
        expected.push_back(mean_intensity(norm(run.request.probes[probe]) / 1e15, run.request.wavelengths[i]));
      }
    }
    return largest_difference(values, expected);
  }
};

/// From the differences between three runs, each twice as fine as the last.
inline double order_of_convergence(const std::vector<std::vector<double>>& spectra) {
  return std::log2(largest_difference(spectra[0], spectra[1]) / largest_difference(spectra[1], spectra[2]));
}

inline double order_of_convergence(Overrides overrides, const std::vector<std::string>& refinements) {
  std::vector<std::vector<double>> spectra;
  overrides.emplace_back();
  for (const std::string& refinement : refinements) {
    overrides.back() = refinement;
    spectra.push_back(run_text(envelope, overrides).solution.mean_luminosity);
  }
  return order_of_convergence(spectra);
}

/// The photons per second that leave a blackbody of 10,000 K.
inline double photons_from_core(double radius) {
  constexpr double apery = 1.2020569031595943;
  return 16 * pi * pi * radius * radius * cgs::speed_of_light * apery *
         std::pow(1e4 / cgs::second_radiation_constant, 3);
}

/// J̄ / B at a probe, for a line at 5000 Å in gas at 10,000 K. The wavelengths must span its profile.
inline double mean_over_profile(const Run& run, std::size_t probe, double doppler_width) {
  constexpr double centre = 5000 * cgs::angstrom;
  const double width = doppler_width / cgs::speed_of_light;
  const std::vector<double>& wavelengths = run.request.wavelengths;
  double mean = 0;
  for (std::size_t i = 0; i < wavelengths.size(); ++i) {
    mean += std::exp(-std::pow(std::log(wavelengths[i] / centre) / width, 2)) * run.mean_intensity(probe, i);
  }
  return mean * std::numbers::inv_sqrtpi * std::log(wavelengths[1] / wavelengths[0]) / width / planck(centre, 1e4);
}

}  // namespace affray::test

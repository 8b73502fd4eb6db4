#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/vec3.hpp"

namespace affray {

/// In days, erg/s and erg/s/Å.
struct StoredLightCurve {
  std::vector<double> times{};
  std::vector<double> mean{};          ///< [time], over all wavelengths
  std::vector<double> luminosity{};    ///< [observer][time], over all wavelengths
  std::vector<double> deposition{};    ///< [time]
  std::vector<double> mean_spectra{};  ///< [time][wavelength]
  std::vector<double> spectra{};       ///< [observer][time][wavelength]

  std::span<const double> seen_by(std::size_t observer) const {
    return std::span(luminosity).subspan(observer * times.size(), times.size());
  }
};

/// The spectra of a result file, in its units: Å and degrees.
struct StoredResult {
  std::string file{};
  std::string manifest{};
  bool converged = true;
  std::vector<double> wavelengths{};
  std::vector<double> mean{};
  std::vector<double> theta{};
  std::vector<double> phi{};
  std::vector<double> luminosity{};  ///< [observer][wavelength]
  /// Laid out like `luminosity`, or like a light curve's `spectra`. Empty without polarisation.
  std::vector<double> stokes_q{};
  std::vector<double> stokes_u{};
  std::vector<Vec3> probes{};
  std::vector<double> mean_intensity{};  ///< [probe][wavelength]
  /// Of a time-dependent run, whose `mean` and `luminosity` are empty.
  std::optional<StoredLightCurve> light_curve{};
  std::optional<double> time{};  ///< in days, if these spectra were taken from a light curve

  /// One observer's part of `luminosity`, or one probe's of `mean_intensity`.
  std::span<const double> row(const std::vector<double>& table, std::size_t index) const {
    return std::span(table).subspan(index * wavelengths.size(), wavelengths.size());
  }
};

/// Whether there is such a file, and it is marked as a result.
AFFRAY_API bool is_result(const std::filesystem::path& path);
/// Warns if the run did not converge.
AFFRAY_API StoredResult read_result(const std::filesystem::path& path);
/// The spectra of a light curve at one of its times, as a stationary result would hold them.
AFFRAY_API StoredResult spectra_at_step(const StoredResult& result, std::size_t step);
/// The same at its time nearest to `days`. Warns if that is not close, and refuses a time beyond the curve.
AFFRAY_API StoredResult spectra_near(const StoredResult& result, double days);

}  // namespace affray

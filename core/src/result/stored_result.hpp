#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/vec3.hpp"

namespace affray {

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
  std::vector<Vec3> probes{};
  std::vector<double> mean_intensity{};  ///< [probe][wavelength]

  /// One observer's part of `luminosity`, or one probe's of `mean_intensity`.
  std::span<const double> row(const std::vector<double>& table, std::size_t index) const {
    return std::span(table).subspan(index * wavelengths.size(), wavelengths.size());
  }
};

/// Whether there is such a file, and it is marked as a result.
AFFRAY_API bool is_result(const std::filesystem::path& path);
/// Warns if the run did not converge.
AFFRAY_API StoredResult read_result(const std::filesystem::path& path);

}  // namespace affray

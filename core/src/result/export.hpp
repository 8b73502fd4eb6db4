#pragma once

#include <optional>
#include <string>

#include "result/stored_result.hpp"

namespace affray {

// A stationary result gives spectra, against wavelength. A light curve gives bolometric luminosities, against time.

/// Two columns below a commented heading: the mean over directions, or what one observer sees.
AFFRAY_API std::string to_two_columns(const StoredResult& result, std::optional<std::size_t> observer);
/// Astropy's Enhanced Character-Separated Values: the mean and every observer's, or one observer's alone.
AFFRAY_API std::string to_ecsv(const StoredResult& result, std::optional<std::size_t> observer);
/// A light curve's spectra as rows of day, wavelength and the flux at 10 pc, for sncosmo's read_griddata_ascii().
AFFRAY_API std::string to_sncosmo_grid(const StoredResult& result, std::optional<std::size_t> observer);

}  // namespace affray

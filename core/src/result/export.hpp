#pragma once

#include <optional>
#include <string>

#include "result/stored_result.hpp"

namespace affray {

/// Wavelength and luminosity below a commented heading: the mean spectrum, or one observer's.
AFFRAY_API std::string to_two_columns(const StoredResult& result, std::optional<std::size_t> observer);
/// Astropy's Enhanced Character-Separated Values: the mean spectrum and every observer's, or one observer's alone.
AFFRAY_API std::string to_ecsv(const StoredResult& result, std::optional<std::size_t> observer);

}  // namespace affray

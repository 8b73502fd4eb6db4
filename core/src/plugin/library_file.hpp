#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace affray {

/// Why the system's loader must not be given this file, which it would map beyond its end or wait on for ever.
std::optional<std::string> library_defect(const std::filesystem::path& file);

}  // namespace affray

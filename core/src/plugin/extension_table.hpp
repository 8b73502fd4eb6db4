#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "affray/error.hpp"
#include "affray/extension.hpp"

namespace affray {

/// The entries under the symbol `affray_extensions` of `file`. It calls nothing, and refuses a malformed table.
std::vector<AffrayExtension> read_extension_table(const void* symbol, const std::filesystem::path& file,
                                                  const Place& place);

/// Such as "heated_source 1".
AFFRAY_API std::string describe_extension(const AffrayExtension& extension);

}  // namespace affray

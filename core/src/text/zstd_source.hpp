#pragma once

#include <memory>
#include <streambuf>
#include <string>

namespace affray {

/// The decompressed bytes of a zstd file. Reading throws std::ios_base::failure if the file is corrupt or cut short;
/// Boost's filter would take the latter for the end.
std::unique_ptr<std::streambuf> open_zstd(const std::string& file);

}  // namespace affray

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace affray {

/// The line that follows an HDF5 image in its file. It is checked first, so that no damaged byte reaches the library.
std::string checksum_trailer(std::string_view image);

enum class Checksum {
  right,
  wrong,
  absent,  ///< HDF5 cuts the line off when it changes a file, and the first release gave results none
};

Checksum verify_checksum(const std::filesystem::path& path);

}  // namespace affray

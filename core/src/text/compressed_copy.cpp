#include "affray/text_input.hpp"

namespace affray {

std::optional<std::filesystem::path> find_plain_or_compressed(const std::filesystem::path& path) {
  for (const char* suffix : {"", ".xz", ".gz", ".zst"}) {
    if (std::filesystem::path candidate = path.string() + suffix; look_for_input(candidate)) {
      return candidate;
    }
  }
  return std::nullopt;
}

}  // namespace affray

#include "text/digest.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <fstream>
#include <set>

#include "affray/text_input.hpp"
#include "text/reading_log.hpp"

namespace affray {
namespace {

std::string hexadecimal(XXH128_hash_t hash) { return fmt::format("{:016x}{:016x}", hash.high64, hash.low64); }

std::string file_digest(const std::filesystem::path& file) {
  std::error_code ignored;
  std::ifstream stream;
  // Opening a pipe would wait for ever.
  if (std::filesystem::is_regular_file(file, ignored)) {
    stream.open(file, std::ios::binary);
  }
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  XXH3_128bits_reset(state.get());
  std::string block(1 << 16, '\0');
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0) {
    XXH3_128bits_update(state.get(), block.data(), stream.gcount());
  }
  return hexadecimal(XXH3_128bits_digest(state.get()));
}

}  // namespace

std::string text_digest(std::string_view text) { return hexadecimal(XXH3_128bits(text.data(), text.size())); }

std::string content_digest(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  ReadingLog::note(path);
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) {
    return file_digest(path);
  }
  const std::set<fs::path> below(
      fs::recursive_directory_iterator(path, fs::directory_options::skip_permission_denied, ignored), {});
  std::string listing;
  for (const fs::path& entry : below) {
    listing.append(file_digest(entry)).append(entry.lexically_relative(path).string()).append("\n");
  }
  return text_digest(listing);
}

}  // namespace affray

#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <streambuf>
#include <string>

namespace affray {

/// The bytes of a file, decompressed if they are xz, gzip or zstd.
class ByteSource {
 public:
  explicit ByteSource(const std::filesystem::path& path);

  /// The next block; empty at the end. Every block but the last has the same, even size.
  std::string read_block();

 private:
  std::string file_;
  std::string compression_;
  std::unique_ptr<std::streambuf> stream_;
  std::uint64_t limit_ = 0;
  std::uint64_t delivered_ = 0;
};

}  // namespace affray

#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "affray/api.hpp"
#include "affray/error.hpp"

namespace affray {

/// Reads a user's text file line by line, as UTF-8. Compression (xz, gzip), byte-order marks, UTF-16 and line endings
/// are recognised by content. Whatever goes wrong is an InputError.
class AFFRAY_API TextReader {
 public:
  explicit TextReader(const std::filesystem::path& path);
  ~TextReader();
  TextReader(const TextReader&) = delete;
  TextReader& operator=(const TextReader&) = delete;

  /// The next line without its ending, valid until the next call; nothing at the end of the file.
  std::optional<std::string_view> next_line();
  /// The line last read.
  Place place(std::string key = "") const;
  /// parse_number(), or an error that names the line and `what` was expected.
  double number(std::string_view field, std::string_view what) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A binary file's contents, decompressed as by TextReader, up to `most` bytes.
AFFRAY_API std::string read_bytes(const std::filesystem::path& path, std::size_t most = std::string::npos);

/// 32 hexadecimal digits that change with the bytes of a file, or with the names and bytes below a folder. A plugin
/// that reads a file in its own way, and not from a path parameter, calls this so that a batch sees the file change.
AFFRAY_API std::string content_digest(const std::filesystem::path& path);

/// A finite number that fills `text` but for blanks around it, in any locale. Fortran's 1.0D+05 is understood.
AFFRAY_API std::optional<double> parse_number(std::string_view text);
/// The fields between blanks and tabs.
AFFRAY_API std::vector<std::string_view> split_fields(std::string_view line);

}  // namespace affray

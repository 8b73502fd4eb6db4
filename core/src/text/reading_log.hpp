#pragma once

#include <filesystem>
#include <set>

namespace affray {

/// While it lives, it collects the files that are read or looked for through text_input.hpp. A model may well read a
/// second file that the manifest does not name. There is one at a time.
class ReadingLog {
 public:
  ReadingLog();
  ~ReadingLog();
  ReadingLog(const ReadingLog&) = delete;
  ReadingLog& operator=(const ReadingLog&) = delete;

  /// Thread-safe.
  static void note(const std::filesystem::path& path);
  std::set<std::filesystem::path> paths() const;

 private:
  std::set<std::filesystem::path> paths_;
};

}  // namespace affray

#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "affray/api.hpp"

namespace affray {

/// A file that is replaced whole or not at all.
class AFFRAY_API OutputFile {
 public:
  /// Throws an InputError if the file could not be written, or is one of `inputs` or an existing file inside one.
  OutputFile(std::filesystem::path path, const std::vector<std::filesystem::path>& inputs);

  const std::filesystem::path& path() const { return path_; }
  /// Refuses, as the constructor does, inputs that have come to light since.
  void spare(const std::vector<std::filesystem::path>& inputs) const;
  /// Writes a sibling, syncs it and renames it. SIGINT, SIGTERM and SIGHUP wait until no sibling is left.
  void write(std::string_view contents, std::string_view more = "") const;
  /// Removes the siblings that killed processes have left. Nothing else may be writing in the folder.
  static void remove_leftovers(const std::filesystem::path& folder);
  /// Only those of this file, which nothing else may be writing.
  void remove_own_leftovers() const;

 private:
  std::filesystem::path path_;
  /// Where the path leads, so that a link is followed and not replaced.
  std::filesystem::path target_;
};

}  // namespace affray

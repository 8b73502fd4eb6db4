#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "manifest/manifest.hpp"

namespace affray {

/// Stands for the digest of a file that was looked for and not found.
inline constexpr std::string_view absent_digest = "absent";

/// What decides a run's answer beside the manifest's text. Each line is a digest, a blank and a name.
struct Provenance {
  std::string files{};
  std::string plugins{};
};

/// The name and the digest of each such line, in order.
std::vector<std::pair<std::string, std::string>> listed_digests(const std::string& listing);
/// All that no output may replace: the manifest, its plugins, and the files that they read or looked for.
std::vector<std::filesystem::path> input_paths(const Manifest& manifest, const Provenance& provenance);

/// Remembers digests, since the members of a batch share most of their files.
class Digests {
 public:
  /// `read` are the paths that the plugins have read or looked for.
  Provenance of(const Manifest& manifest, std::set<std::filesystem::path> read);
  /// Whether the files are still as recorded, and the manifest's plugins too.
  bool still_hold(const Provenance& recorded, const Manifest& manifest);

 private:
  std::string line(const std::filesystem::path& path, const std::string& name);
  std::string of_plugins(const Manifest& manifest);

  std::map<std::filesystem::path, std::string> known_;
};

}  // namespace affray

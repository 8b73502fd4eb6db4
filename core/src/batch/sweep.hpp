#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "manifest/manifest.hpp"

namespace affray {

/// Every combination of the values in a manifest's `sweep`. The last key varies fastest. The lists of `paired` vary
/// together, as do the values drawn by `latin_hypercube`. Without a sweep there is one member.
class AFFRAY_API Sweep {
 public:
  /// `overrides` are as for load_manifest(), but all that follows "sweep." is one key.
  Sweep(const std::filesystem::path& file, const std::vector<std::string>& overrides);

  const std::filesystem::path& file() const { return file_; }
  std::size_t size() const { return size_; }
  std::vector<std::string> keys() const;
  /// As written, for each key.
  std::vector<std::string> values(std::size_t member) const;
  /// Fit for a file. It depends on the member's keys and values alone, so it lasts while the sweep grows.
  std::string name(std::size_t member) const;
  Manifest manifest(std::size_t member) const;

 private:
  void arrange(const std::vector<YamlNode>& entries);
  /// Adds lists that vary together.
  void add_axis(std::vector<YamlNode> lists);
  void validate(const std::vector<std::string>& overrides);
  std::vector<const YamlNode*> choices(std::size_t member) const;

  std::filesystem::path file_;
  YamlNode base_;
  /// Lists of values, each named by its dotted path.
  std::vector<YamlNode> lists_;
  /// For each list, the number of combinations of the axes up to and including its own.
  std::vector<std::size_t> periods_;
  std::size_t size_ = 1;
};

}  // namespace affray

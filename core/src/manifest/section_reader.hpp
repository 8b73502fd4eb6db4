#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "affray/parameters.hpp"
#include "manifest/document.hpp"

namespace affray {

/// Validates sections of a manifest against declarations.
class AFFRAY_API SectionReader {
 public:
  /// Paths are relative to `folder`.
  explicit SectionReader(std::filesystem::path folder);

  /// Also resolves `section` in place: defaults are filled in, and paths made absolute.
  Settings read(YamlNode& section, const std::vector<Parameter>& parameters);
  Settings::Value read_value(YamlNode& node, const Parameter& parameter);
  /// The files and folders named so far.
  const std::vector<std::filesystem::path>& inputs() const { return inputs_; }

 private:
  Settings::Value read_scalar(YamlNode& node, const Parameter& parameter);
  template <class Item>
  std::vector<Item> read_items(YamlNode& node, const Parameter& parameter);
  std::string resolve_path(const YamlNode& node);

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> inputs_;
};

/// What a parameter accepts, in words: its type, units, range and choices.
AFFRAY_API std::string describe_values(const Parameter& parameter);

}  // namespace affray

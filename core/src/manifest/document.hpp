#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "affray/api.hpp"
#include "affray/error.hpp"

namespace affray {

/// A YAML value that knows where it was written. Scalars stay text until a declaration says what they mean.
struct AFFRAY_API YamlNode {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string text{};
  /// The key under which it stands in a map.
  std::string name{};
  /// The items of a list or the entries of a map, in the order written.
  std::vector<YamlNode> children{};
  Place place{};

  YamlNode* find(std::string_view key);
  /// Appends to this list or map, and gives the child its dotted path.
  YamlNode& adopt(YamlNode child, std::string key = "");
  /// Sets the dotted path of this node and of all below it.
  void label(const std::string& path);
  /// Refuses anything but a map with no keys other than these.
  void expect_keys(const std::vector<std::string>& keys) const;
  /// For messages: the quoted scalar, "a list", and so on.
  std::string describe() const;
};

/// The Place::file of values from the command line.
inline constexpr std::string_view override_source = "--set";

/// Parses one YAML document, expanding aliases. Repeated keys and excessive size or nesting are refused.
AFFRAY_API YamlNode parse_yaml(const std::string& text, const std::string& source);
/// A value that stands in no file, such as a default: all of it is ascribed to `place`.
YamlNode parse_yaml_value(const std::string& text, const Place& place);
AFFRAY_API YamlNode read_yaml(const std::filesystem::path& file);
AFFRAY_API std::string to_yaml(const YamlNode& root);

/// Applies "dotted.path=value". Numbers index lists, where one past the end appends; the value null removes.
AFFRAY_API void apply_override(YamlNode& root, const std::string& assignment);
/// The same for a value that is already parsed. The dotted path is the key of `place`.
void assign(YamlNode& root, const Place& place, YamlNode value);

}  // namespace affray

#include "manifest/section_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "affray/physics.hpp"
#include "log/wording.hpp"
#include "text/units.hpp"

namespace affray {
namespace {

namespace fs = std::filesystem;
using Type = Parameter::Type;

std::string describe_range(const Parameter& parameter) {
  std::vector<std::string> bounds;
  if (std::isfinite(parameter.minimum)) {
    bounds.push_back((parameter.minimum_excluded ? "above " : "at least ") +
                     format_quantity(parameter.minimum, parameter.dimension));
  }
  if (std::isfinite(parameter.maximum)) {
    bounds.push_back((parameter.maximum_excluded ? "below " : "at most ") +
                     format_quantity(parameter.maximum, parameter.dimension));
  }
  return enumerate(bounds, "and");
}

std::string describe_type(const Parameter& parameter) {
  switch (parameter.type) {
    case Type::number:
      return parameter.dimension == Dimension::none ? "number"
                                                    : fmt::format("{} in {}", dimension_name(parameter.dimension),
                                                                  enumerate(unit_names(parameter.dimension)));
    case Type::integer:
      return "whole number";
    case Type::flag:
      return "true or false";
    case Type::word:
      return enumerate(parameter.words);
    case Type::text:
      return "text";
    default:
      return "path";
  }
}

[[noreturn]] void refuse(const YamlNode& node, const Parameter& parameter) {
  throw InputError(node.place, fmt::format("found {}; expected: {}", node.describe(), describe_values(parameter)));
}

const std::string* find_word(const YamlNode& node, const Parameter& parameter) {
  const auto word = std::ranges::find(parameter.words, lower_case(node.text), lower_case);
  return node.kind == YamlNode::Kind::scalar && word != parameter.words.end() ? &*word : nullptr;
}

double read_number(const YamlNode& node, const Parameter& parameter) {
  if (!parameter.words.empty() && node.text.find_first_of("0123456789") == std::string::npos) {
    throw InputError(node.place, fmt::format("found {}; {} (or a number: {})", node.describe(),
                                             suggest(node.text, parameter.words), describe_type(parameter)));
  }
  const double value = parse_quantity(node.text, parameter.dimension, node.place);
  if (parameter.dimension == Dimension::velocity && std::abs(value) >= cgs::speed_of_light) {
    throw InputError(node.place, node.describe() + " is not below the speed of light");
  }
  if (value < parameter.minimum || value > parameter.maximum ||
      (parameter.minimum_excluded && value == parameter.minimum) ||
      (parameter.maximum_excluded && value == parameter.maximum)) {
    throw InputError(node.place,
                     fmt::format("{} is out of range; it must be {}", node.describe(), describe_range(parameter)));
  }
  return value;
}

std::int64_t read_integer(const YamlNode& node, const Parameter& parameter) {
  constexpr double largest_exact = 9e15;
  const double value = read_number(node, parameter);
  if (std::abs(value) > largest_exact) {
    throw InputError(node.place, node.describe() + " is too large");
  }
  if (value != std::floor(value)) {
    refuse(node, parameter);
  }
  return static_cast<std::int64_t>(value);
}

bool read_flag(const YamlNode& node, const Parameter& parameter) {
  const std::string word = lower_case(node.text);
  const bool is_true = word == "true" || word == "yes" || word == "on";
  if (!is_true && word != "false" && word != "no" && word != "off") {
    refuse(node, parameter);
  }
  return is_true;
}

/// Where `affray data fetch` puts its folders.
fs::path fetched_data() {
  const char* chosen = std::getenv("XDG_DATA_HOME");
  if (chosen != nullptr && *chosen == '/') {
    return fs::path(chosen) / "affray";
  }
  const char* home = std::getenv("HOME");
  return fs::path(home != nullptr ? home : "/") / ".local/share/affray";
}

}  // namespace

std::string describe_values(const Parameter& parameter) {
  std::string text = describe_type(parameter);
  if (const std::string range = describe_range(parameter); !range.empty()) {
    text += ", " + range;
  }
  if (parameter.is_list) {
    text =
        fmt::format("list{} ({})", parameter.list_length > 0 ? fmt::format(" of {}", parameter.list_length) : "", text);
  }
  if (parameter.type != Type::word && !parameter.words.empty()) {
    text += "; or " + enumerate(parameter.words);
  }
  return text;
}

SectionReader::SectionReader(fs::path folder) : folder_(std::move(folder)) {}

Settings SectionReader::read(YamlNode& section, const std::vector<Parameter>& parameters) {
  std::vector<std::string> names(parameters.size());
  std::ranges::transform(parameters, names.begin(), &Parameter::name);
  section.expect_keys(names);

  Settings settings(section.place);
  for (const Parameter& parameter : parameters) {
    YamlNode* node = section.find(parameter.name);
    if (node == nullptr && !parameter.default_yaml.empty()) {
      node = &section.adopt(parse_yaml_value(parameter.default_yaml, settings.place(parameter.name)), parameter.name);
    }
    if (node != nullptr) {
      settings.set(parameter.name, read_value(*node, parameter), node->place);
    } else if (parameter.required) {
      throw InputError(settings.place(parameter.name),
                       fmt::format("this key is missing: {} ({})", parameter.help, describe_values(parameter)));
    }
  }
  return settings;
}

Settings::Value SectionReader::read_value(YamlNode& node, const Parameter& parameter) {
  if (const std::string* word = find_word(node, parameter)) {
    return *word;
  }
  if (!parameter.is_list) {
    return read_scalar(node, parameter);
  }
  if (node.kind != YamlNode::Kind::list ||
      (parameter.list_length > 0 && node.children.size() != parameter.list_length)) {
    refuse(node, parameter);
  }
  if (parameter.type == Type::number) {
    return read_items<double>(node, parameter);
  }
  if (parameter.type == Type::integer) {
    return read_items<std::int64_t>(node, parameter);
  }
  return read_items<std::string>(node, parameter);
}

template <class Item>
std::vector<Item> SectionReader::read_items(YamlNode& node, const Parameter& parameter) {
  Parameter single = parameter;
  single.is_list = false;
  if (single.type != Type::word) {
    single.words.clear();
  }
  std::vector<Item> items;
  items.reserve(node.children.size());
  for (YamlNode& child : node.children) {
    items.push_back(std::get<Item>(read_value(child, single)));
  }
  return items;
}

Settings::Value SectionReader::read_scalar(YamlNode& node, const Parameter& parameter) {
  if (node.kind != YamlNode::Kind::scalar) {
    refuse(node, parameter);
  }
  switch (parameter.type) {
    case Type::number:
      return read_number(node, parameter);
    case Type::integer:
      return read_integer(node, parameter);
    case Type::flag:
      return read_flag(node, parameter);
    case Type::word:
      throw InputError(node.place,
                       fmt::format("unknown choice {}; {}", node.describe(), suggest(node.text, parameter.words)));
    case Type::path:
      node.text = resolve_path(node);
      return node.text;
    default:
      return node.text;
  }
}

std::string SectionReader::resolve_path(const YamlNode& node) {
  const char* home = std::getenv("HOME");
  const fs::path written = home != nullptr && node.text.starts_with("~/") ? home + node.text.substr(1) : node.text;
  if (written.empty()) {
    throw InputError(node.place, "the path is empty");
  }
  std::error_code error;
  fs::path path = folder_ / written;
  // A shell completes paths from the working folder.
  if (node.place.file == override_source && !fs::exists(path, error) && fs::exists(written, error)) {
    path = fs::absolute(written);
  }
  const bool is_bare_name = !written.has_parent_path() && !written.has_extension();
  if (is_bare_name && !fs::exists(path, error) && fs::is_directory(fetched_data() / written, error)) {
    path = fetched_data() / written;
  }
  if (!fs::exists(path, error)) {
    std::string hint = written.is_relative() ? "; paths are relative to the manifest" : "";
    hint += written == "kurucz" ? "; 'affray data fetch kurucz' downloads the line list of that name" : "";
    throw InputError(node.place, fmt::format("cannot find '{}': {}{}", path.string(),
                                             error ? error.message() : "no such file or folder", hint));
  }
  // The last part keeps its name even if it is a link, so that a model's companion files are sought beside it.
  path = fs::is_directory(path) ? fs::canonical(path) : fs::canonical(path.parent_path()) / path.filename();
  return inputs_.emplace_back(path).string();
}

}  // namespace affray

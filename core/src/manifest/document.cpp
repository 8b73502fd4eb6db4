#include "manifest/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "log/wording.hpp"

namespace affray {
namespace {

std::string path_below(const YamlNode& parent, const std::string& step) {
  return parent.place.key.empty() ? step : parent.place.key + "." + step;
}

bool starts_with_digit(const std::string& text) { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }

/// The position of `step` among the children, or their number if it would be new.
std::size_t locate(const YamlNode& parent, const std::string& step, const Place& place) {
  if (parent.kind == YamlNode::Kind::scalar) {
    throw InputError(place, fmt::format("'{}' is a single value, with no '{}' below it", parent.place.key, step));
  }
  if (parent.kind == YamlNode::Kind::map) {
    return std::ranges::find(parent.children, step, &YamlNode::name) - parent.children.begin();
  }
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), index);
  if (error != std::errc() || end != step.data() + step.size() || index > parent.children.size()) {
    throw InputError(place, fmt::format("'{}' is a list of {}, numbered from 0, so it has no item '{}'",
                                        parent.place.key, parent.children.size(), step));
  }
  return index;
}

std::vector<std::string> split_path(const Place& place) {
  constexpr std::size_t most_steps = 16;
  std::vector<std::string> steps(1);
  for (const char letter : place.key) {
    if (letter == '.') {
      steps.emplace_back();
    } else if (letter != ' ') {
      steps.back() += letter;
    }
  }
  if (steps.size() > most_steps || std::ranges::any_of(steps, &std::string::empty)) {
    throw InputError(place, "expected a dotted path, such as opacity.0.epsilon");
  }
  return steps;
}

}  // namespace

YamlNode* YamlNode::find(std::string_view key) {
  const auto child = std::ranges::find(children, key, &YamlNode::name);
  return kind == Kind::map && child != children.end() ? &*child : nullptr;
}

YamlNode& YamlNode::adopt(YamlNode child, std::string key) {
  child.label(path_below(*this, kind == Kind::map ? key : std::to_string(children.size())));
  child.name = kind == Kind::map ? std::move(key) : "";
  return children.emplace_back(std::move(child));
}

void YamlNode::label(const std::string& path) {
  place.key = path;
  for (std::size_t i = 0; i < children.size(); ++i) {
    children[i].label(path_below(*this, kind == Kind::map ? children[i].name : std::to_string(i)));
  }
}

void YamlNode::expect_keys(const std::vector<std::string>& keys) const {
  if (kind != Kind::map) {
    throw InputError(place, fmt::format("expected the keys {}, but found {}", enumerate(keys, "and"), describe()));
  }
  for (const YamlNode& child : children) {
    if (std::ranges::find(keys, child.name) != keys.end()) {
      continue;
    }
    // Inside braces, "0,03 c" and "key:value" both turn into a key without a value.
    std::string mend = suggest(child.name, keys);
    if (child.kind == Kind::null && starts_with_digit(child.name)) {
      mend = "if a comma cut a number in two, write it with a decimal point and no separators";
    } else if (child.kind == Kind::null && child.name.find(':') != std::string::npos) {
      mend = "put a space after the colon";
    }
    throw InputError(child.place, "unknown key; " + mend);
  }
}

std::string YamlNode::describe() const {
  switch (kind) {
    case Kind::scalar:
      return fmt::format("'{:.80}'", text);
    case Kind::list:
      return fmt::format("a list of {}", children.size());
    case Kind::map:
      return "keys and values";
    default:
      return "nothing";
  }
}

void apply_override(YamlNode& root, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const Place place{.file = std::string(override_source), .key = assignment.substr(0, equals)};
  if (equals == std::string::npos || equals + 1 == assignment.size()) {
    throw InputError(place, "expected KEY=VALUE, such as opacity.0.epsilon=0.5; the value null removes a key");
  }
  assign(root, place, parse_yaml_value(assignment.substr(equals + 1), place));
}

void assign(YamlNode& root, const Place& place, YamlNode value) {
  const bool removing = value.kind == YamlNode::Kind::null;

  YamlNode* parent = nullptr;
  YamlNode* target = &root;
  for (const std::string& step : split_path(place)) {
    parent = target;
    if (parent->kind == YamlNode::Kind::null) {
      parent->kind = starts_with_digit(step) ? YamlNode::Kind::list : YamlNode::Kind::map;
    }
    const std::size_t index = locate(*parent, step, place);
    if (index == parent->children.size()) {
      if (removing) {
        throw InputError(place, "the manifest has no such key to remove");
      }
      parent->adopt({.place = place}, step);
    }
    target = &parent->children[index];
  }
  value.name = target->name;
  *target = std::move(value);
  if (removing) {
    parent->children.erase(parent->children.begin() + (target - parent->children.data()));
  }
  root.label("");
}

}  // namespace affray

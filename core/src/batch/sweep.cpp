#include "batch/sweep.hpp"

#include "affray/log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "text/digest.hpp"

namespace affray {
namespace {

constexpr std::size_t most_members = 100000;
constexpr std::string_view sweep_prefix = "sweep.";

std::string one_line(const YamlNode& node) {
  if (node.kind == YamlNode::Kind::null || node.kind == YamlNode::Kind::scalar) {
    return node.kind == YamlNode::Kind::null ? "null" : node.text;
  }
  const bool is_map = node.kind == YamlNode::Kind::map;
  std::string items;
  for (const YamlNode& child : node.children) {
    items.append(items.empty() ? "" : ", ").append(is_map ? child.name + ": " : "").append(one_line(child));
  }
  return is_map ? '{' + items + '}' : '[' + items + ']';
}

/// The plain letters at the end of a value, which is where a path has its file's name.
std::string abbreviated(const std::string& value) {
  constexpr std::size_t longest = 20;
  std::string letters;
  for (const unsigned char letter : value) {
    if (std::isalnum(letter) != 0 || (letter == '.' && !letters.empty()) || letter == '-') {
      letters += static_cast<char>(letter == '-' ? 'm' : letter);
    }
  }
  letters.erase(0, letters.size() - std::min(letters.size(), longest));
  return letters.erase(0, letters.find_first_not_of('.'));
}

/// Whether setting `path` replaces `other` too.
bool covers(const std::string& path, const std::string& other) { return (other + '.').starts_with(path + '.'); }

}  // namespace

Sweep::Sweep(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : file_(file), base_(read_yaml(file)) {
  std::vector<std::string> of_axes;
  for (const std::string& assignment : overrides) {
    if (assignment.starts_with(sweep_prefix) && assignment.find('=') != std::string::npos) {
      of_axes.push_back(assignment);
    } else {
      apply_override(base_, assignment);
    }
  }
  if (const YamlNode* section = base_.find("sweep")) {
    if (section->kind != YamlNode::Kind::map && section->kind != YamlNode::Kind::null) {
      throw InputError(section->place, "expected dotted paths with lists of values, such as model.epoch: [10 d, 20 d]");
    }
    for (const YamlNode& axis : section->children) {
      add_axis(axis, axis.name);
    }
    base_.children.erase(base_.children.begin() + (section - base_.children.data()));
  }
  for (const std::string& assignment : of_axes) {
    const Place place{.file = std::string(override_source), .key = assignment.substr(0, assignment.find('='))};
    const std::string path = place.key.substr(sweep_prefix.size());
    std::erase_if(axes_, [&](const YamlNode& axis) { return axis.name == path; });
    if (YamlNode values = parse_yaml_value(assignment.substr(place.key.size() + 1), place);
        values.kind != YamlNode::Kind::null) {
      add_axis(std::move(values), path);
    }
  }
  validate(overrides);
  if (std::ranges::any_of(axes_, [](const YamlNode& axis) { return axis.name == "model.epoch"; })) {
    log_info(
        "a sweep over epochs is no light curve: each run is stationary, and stores no light from earlier ones. "
        "For a light curve, give 'times' in place of model.epoch");
  }
}

void Sweep::add_axis(YamlNode values, const std::string& path) {
  if (values.kind == YamlNode::Kind::map && !values.children.empty()) {
    for (const YamlNode& below : values.children) {
      add_axis(below, path + '.' + below.name);
    }
    return;
  }
  if (values.kind != YamlNode::Kind::list || values.children.empty()) {
    throw InputError(values.place,
                     fmt::format("expected a list of one or more values, but found {}", values.describe()));
  }
  std::set<std::string> seen;
  for (const YamlNode& value : values.children) {
    if (!seen.insert(one_line(value)).second) {
      throw InputError(value.place, fmt::format("'{:.80}' is listed twice", one_line(value)));
    }
  }
  values.name = path;
  axes_.push_back(std::move(values));
}

void Sweep::validate(const std::vector<std::string>& overrides) {
  for (auto axis = axes_.begin(); axis != axes_.end(); ++axis) {
    for (auto earlier = axes_.begin(); earlier != axis; ++earlier) {
      if (covers(axis->name, earlier->name)) {
        throw InputError(axis->place, fmt::format("this would replace the values of '{}' above it", earlier->name));
      }
    }
    for (const std::string& assignment : overrides) {
      if (const std::string path = assignment.substr(0, assignment.find('=')); covers(axis->name, path)) {
        throw InputError(
            {.file = std::string(override_source), .key = path},
            fmt::format("the sweep sets this too; change its list with --set 'sweep.{}=[...]'", axis->name));
      }
    }
    size_ *= axis->children.size();
    if (size_ > most_members) {
      throw InputError(axis->place, fmt::format("with this list the sweep has over {} members", most_members));
    }
  }
}

std::vector<const YamlNode*> Sweep::choices(std::size_t member) const {
  std::vector<const YamlNode*> chosen(axes_.size());
  for (std::size_t axis = axes_.size(); axis-- > 0; member /= axes_[axis].children.size()) {
    chosen[axis] = &axes_[axis].children[member % axes_[axis].children.size()];
  }
  return chosen;
}

std::vector<std::string> Sweep::keys() const {
  std::vector<std::string> paths(axes_.size());
  std::ranges::transform(axes_, paths.begin(), &YamlNode::name);
  return paths;
}

std::vector<std::string> Sweep::values(std::size_t member) const {
  std::vector<std::string> texts(axes_.size());
  std::ranges::transform(choices(member), texts.begin(), [](const YamlNode* value) { return one_line(*value); });
  return texts;
}

std::string Sweep::name(std::size_t member) const {
  constexpr std::size_t longest = 100;
  constexpr std::size_t digits = 12;
  const std::vector<std::string> texts = values(member);
  std::map<std::string, std::string> by_key;
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    by_key[axes_[axis].name] = texts[axis];
  }
  std::string readable;
  std::string exact;
  for (const auto& [key, value] : by_key) {
    readable += readable.size() < longest ? abbreviated(value) + '_' : "";
    exact += fmt::format("{}={}\n", key, value);
  }
  return readable + text_digest(exact).substr(0, digits);
}

Manifest Sweep::manifest(std::size_t member) const {
  YamlNode root = base_;
  const std::vector<const YamlNode*> chosen = choices(member);
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    const Place place{axes_[axis].place.file, axes_[axis].place.line, axes_[axis].name};
    // So that null has a key to remove, whether or not the manifest gives one.
    assign(root, place, {.kind = YamlNode::Kind::scalar, .place = place});
    assign(root, place, *chosen[axis]);
  }
  Manifest manifest = resolve_manifest(std::move(root), std::filesystem::absolute(file_).parent_path());
  manifest.inputs.push_back(file_);
  return manifest;
}

}  // namespace affray

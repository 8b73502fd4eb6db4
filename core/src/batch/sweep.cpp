#include "batch/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "affray/log.hpp"
#include "batch/hypercube.hpp"
#include "text/digest.hpp"

namespace affray {
namespace {

constexpr std::size_t most_members = 100000;
constexpr std::string_view sweep_prefix = "sweep.";
constexpr const char* paired_key = "paired";
constexpr const char* hypercube_key = "latin_hypercube";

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

/// Appends all below `node` that is no map, each named by its dotted path.
void flatten_entries(YamlNode node, const std::string& path, std::vector<YamlNode>& entries) {
  if (node.kind == YamlNode::Kind::map && !node.children.empty()) {
    for (const YamlNode& below : node.children) {
      flatten_entries(below, path + '.' + below.name, entries);
    }
    return;
  }
  node.name = path;
  entries.push_back(std::move(node));
}

void override_entries(const std::string& assignment, std::vector<YamlNode>& entries) {
  const Place place{.file = std::string(override_source), .key = assignment.substr(0, assignment.find('='))};
  const std::string path = place.key.substr(sweep_prefix.size());
  const bool is_grouped = covers(paired_key, path) || covers(hypercube_key, path);
  std::erase_if(entries,
                [&](const YamlNode& entry) { return is_grouped ? covers(path, entry.name) : entry.name == path; });
  if (YamlNode values = parse_yaml_value(assignment.substr(place.key.size() + 1), place);
      values.kind != YamlNode::Kind::null) {
    flatten_entries(std::move(values), path, entries);
  }
}

/// The entries below a key, named by the rest of their paths.
std::vector<YamlNode> entries_below(const std::string& key, const std::vector<YamlNode>& entries) {
  std::vector<YamlNode> below;
  for (const YamlNode& entry : entries) {
    if (entry.name == key) {
      throw InputError(entry.place, fmt::format("expected dotted paths, each with {}, but found {}",
                                                key == paired_key ? "a list" : "a range", entry.describe()));
    }
    if (covers(key, entry.name)) {
      below.emplace_back(entry).name.erase(0, key.size() + 1);
    }
  }
  return below;
}

}  // namespace

Sweep::Sweep(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : file_(file), base_(read_yaml(file)) {
  std::vector<std::string> of_sweep;
  for (const std::string& assignment : overrides) {
    if (assignment.starts_with(sweep_prefix) && assignment.find('=') != std::string::npos) {
      of_sweep.push_back(assignment);
    } else {
      apply_override(base_, assignment);
    }
  }
  std::vector<YamlNode> entries;
  if (const YamlNode* section = base_.find("sweep")) {
    if (section->kind != YamlNode::Kind::map && section->kind != YamlNode::Kind::null) {
      throw InputError(section->place, "expected dotted paths with lists of values, such as model.epoch: [10 d, 20 d]");
    }
    for (const YamlNode& entry : section->children) {
      flatten_entries(entry, entry.name, entries);
    }
    base_.children.erase(base_.children.begin() + (section - base_.children.data()));
  }
  for (const std::string& assignment : of_sweep) {
    override_entries(assignment, entries);
  }
  arrange(entries);
  validate(overrides);
  if (std::ranges::any_of(lists_, [](const YamlNode& list) { return list.name == "model.epoch"; })) {
    log_info(
        "a sweep over epochs is no light curve: each run is stationary, and stores no light from earlier ones. "
        "For a light curve, give 'times' in place of model.epoch");
  }
}

void Sweep::arrange(const std::vector<YamlNode>& entries) {
  std::set<std::string> groups_done;
  for (const YamlNode& entry : entries) {
    const std::string key = entry.name.substr(0, entry.name.find('.'));
    if (key != paired_key && key != hypercube_key) {
      add_axis({entry});
    } else if (groups_done.insert(key).second) {
      const std::vector<YamlNode> group = entries_below(key, entries);
      add_axis(key == paired_key ? group : draw_latin_hypercube(group, most_members));
    }
  }
}

void Sweep::add_axis(std::vector<YamlNode> lists) {
  const YamlNode& first = lists.front();
  for (const YamlNode& list : lists) {
    if (list.kind != YamlNode::Kind::list || list.children.empty()) {
      const bool is_range = list.name.ends_with(".min") || list.name.ends_with(".max");
      throw InputError(list.place, fmt::format("expected a list of one or more values, but found {}{}", list.describe(),
                                               is_range ? "; a range belongs below latin_hypercube" : ""));
    }
    if (list.children.size() != first.children.size()) {
      throw InputError(list.place, fmt::format("paired lists need one length, but this has {} values and '{}' has {}",
                                               list.children.size(), first.name, first.children.size()));
    }
  }
  std::set<std::string> seen;
  for (std::size_t row = 0; row < first.children.size(); ++row) {
    std::string values;
    for (const YamlNode& list : lists) {
      values.append(&list == &first ? "" : "; ").append(one_line(list.children[row]));
    }
    if (!seen.insert(values).second) {
      throw InputError(first.children[row].place, fmt::format("'{:.80}' is listed twice", values));
    }
  }
  size_ *= first.children.size();
  if (size_ > most_members) {
    throw InputError(first.place, fmt::format("with this list the sweep has over {} members", most_members));
  }
  std::ranges::move(lists, std::back_inserter(lists_));
  periods_.resize(lists_.size(), size_);
}

void Sweep::validate(const std::vector<std::string>& overrides) {
  for (auto list = lists_.begin(); list != lists_.end(); ++list) {
    for (auto earlier = lists_.begin(); earlier != list; ++earlier) {
      if (covers(list->name, earlier->name)) {
        throw InputError(list->place, fmt::format("this would replace the values of '{}' above it", earlier->name));
      }
    }
    for (const std::string& assignment : overrides) {
      if (const std::string path = assignment.substr(0, assignment.find('=')); covers(list->name, path)) {
        const bool is_drawn = list->place.key.find(hypercube_key) != std::string::npos;
        throw InputError({.file = std::string(override_source), .key = path},
                         fmt::format("the sweep sets this too; change its {} with --set '{}={}'",
                                     is_drawn ? "range" : "list", list->place.key, is_drawn ? "{...}" : "[...]"));
      }
    }
  }
}

std::vector<const YamlNode*> Sweep::choices(std::size_t member) const {
  std::vector<const YamlNode*> chosen(lists_.size());
  for (std::size_t list = 0; list < lists_.size(); ++list) {
    const std::vector<YamlNode>& values = lists_[list].children;
    chosen[list] = &values[member / (size_ / periods_[list]) % values.size()];
  }
  return chosen;
}

std::vector<std::string> Sweep::keys() const {
  std::vector<std::string> paths(lists_.size());
  std::ranges::transform(lists_, paths.begin(), &YamlNode::name);
  return paths;
}

std::vector<std::string> Sweep::values(std::size_t member) const {
  std::vector<std::string> texts(lists_.size());
  std::ranges::transform(choices(member), texts.begin(), [](const YamlNode* value) { return one_line(*value); });
  return texts;
}

std::string Sweep::name(std::size_t member) const {
  constexpr std::size_t longest = 100;
  constexpr std::size_t digits = 12;
  const std::vector<std::string> texts = values(member);
  std::map<std::string, std::string> by_key;
  for (std::size_t list = 0; list < lists_.size(); ++list) {
    by_key[lists_[list].name] = texts[list];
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
  for (std::size_t list = 0; list < lists_.size(); ++list) {
    const Place place{lists_[list].place.file, lists_[list].place.line, lists_[list].name};
    // So that null has a key to remove, whether or not the manifest gives one.
    assign(root, place, {.kind = YamlNode::Kind::scalar, .place = place});
    assign(root, place, *chosen[list]);
  }
  Manifest manifest = resolve_manifest(std::move(root), std::filesystem::absolute(file_).parent_path());
  manifest.inputs.push_back(file_);
  return manifest;
}

}  // namespace affray

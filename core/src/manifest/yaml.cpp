// The only user of yaml-cpp. It takes the parser's events, not its nodes, which hide repeated keys and can be cyclic.
#include <fmt/core.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <map>
#include <optional>
#include <sstream>

#include "affray/text_input.hpp"
#include "manifest/document.hpp"

namespace affray {
namespace {

using Kind = YamlNode::Kind;

constexpr std::size_t most_bytes = 1'000'000;
constexpr std::size_t most_values = 200'000;
constexpr std::size_t most_levels = 16;
constexpr std::size_t longest_key = 100;

bool is_utf8(const std::string& text) {
  for (auto letter = text.begin(); letter != text.end();) {
    if (!boost::locale::utf::is_valid_codepoint(boost::locale::utf::utf_traits<char>::decode(letter, text.end()))) {
      return false;
    }
  }
  return true;
}

/// Builds the tree. With `origin.key` set, the text is a single value whose lines mean nothing to the user.
class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(Place origin) : origin_(std::move(origin)) {}

  YamlNode take() { return std::move(root_); }

  Place place(const YAML::Mark& mark) const {
    return origin_.key.empty() ? Place{origin_.file, static_cast<std::size_t>(mark.line + 1)} : origin_;
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add(make(Kind::null, mark), anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    if (!is_utf8(value)) {
      throw InputError(place(mark),
                       "this text is in a legacy encoding, which would be a guess to read; save it as UTF-8");
    }
    add(make(Kind::scalar, mark, value), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto original = anchors_.find(anchor);
    if (original == anchors_.end()) {
      throw InputError(place(mark), "an alias refers to the value that contains it");
    }
    count_tree(original->second, open_.size(), place(mark));
    add(original->second, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Kind::list, mark), anchor});
  }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Kind::map, mark), anchor});
  }

  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Container {
    YamlNode node;
    YAML::anchor_t anchor;
    std::optional<YamlNode> key{};
    std::map<std::string, std::size_t> key_lines{};
  };

  YamlNode make(Kind kind, const YAML::Mark& mark, const std::string& text = "") {
    YamlNode node{.kind = kind, .text = text, .place = place(mark)};
    count_tree(node, open_.size(), node.place);
    return node;
  }

  void count_tree(const YamlNode& node, std::size_t level, const Place& where) {
    if (level > most_levels) {
      throw InputError(where, fmt::format("nested more than {} levels deep", most_levels));
    }
    bytes_ += node.text.size() + node.name.size();
    if (++values_ > most_values || bytes_ > most_bytes) {
      throw InputError(where, fmt::format("too large: over {} values or {} bytes, counting anchors and aliases",
                                          most_values, most_bytes));
    }
    for (const YamlNode& child : node.children) {
      count_tree(child, level + 1, where);
    }
  }

  void close() {
    Container finished = std::move(open_.back());
    open_.pop_back();
    add(std::move(finished.node), finished.anchor);
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count_tree(node, open_.size(), node.place);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (root_.kind != Kind::null && node.kind != Kind::null) {
        throw InputError(node.place, "a second YAML document starts here; a manifest is only one");
      }
      if (root_.kind == Kind::null) {
        root_ = std::move(node);
      }
      return;
    }
    Container& parent = open_.back();
    if (parent.node.kind == Kind::map && !parent.key) {
      check_key(node);
      parent.key = std::move(node);
      return;
    }
    if (parent.key) {
      node.name = parent.key->text;
      node.place = parent.key->place;
      parent.key.reset();
    }
    parent.node.children.push_back(std::move(node));
  }

  void check_key(const YamlNode& key) {
    if (key.kind != Kind::scalar || key.text.size() > longest_key) {
      throw InputError(key.place, "expected a key, but found " + key.describe());
    }
    if (key.text == "<<") {
      throw InputError(key.place, "merge keys (<<) are not supported; write the keys out");
    }
    const auto [first, is_new] = open_.back().key_lines.emplace(key.text, key.place.line);
    if (!is_new) {
      const std::string hint = first->second > 0 ? fmt::format("; it already stands on line {}", first->second) : "";
      throw InputError({key.place.file, key.place.line, path_to(key.text)}, "repeated key" + hint);
    }
  }

  std::string path_to(const std::string& key) const {
    std::string path = origin_.key.empty() ? "" : origin_.key + ".";
    for (std::size_t level = 0; level + 1 < open_.size(); ++level) {
      const Container& container = open_[level];
      path += (container.key ? container.key->text : std::to_string(container.node.children.size())) + ".";
    }
    return path + key;
  }

  Place origin_;
  YamlNode root_{.place = origin_};
  std::vector<Container> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
};

YamlNode parse(const std::string& text, const Place& origin) {
  TreeBuilder builder(origin);
  try {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    // Bounded, since on some faults the parser yields empty documents for ever.
    constexpr int most_documents = 4;
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == most_documents) {
        throw InputError(origin, "not valid YAML: there is a stray comma, or many empty documents");
      }
    }
  } catch (const YAML::Exception& error) {
    throw InputError(builder.place(error.mark),
                     fmt::format("not valid YAML: {}; check the brackets, colons and indentation up to here, and "
                                 "start any title or remark with #",
                                 error.msg));
  }
  YamlNode root = builder.take();
  root.label(origin.key);
  return root;
}

void emit(YAML::Emitter& out, const YamlNode& node, std::size_t level) {
  if (node.kind == Kind::null) {
    out << YAML::Null;
    return;
  }
  if (node.kind == Kind::scalar) {
    out << node.text;
    return;
  }
  const auto is_scalar = [](const YamlNode& child) { return child.kind == Kind::scalar; };
  if (node.children.empty() || (level > 1 && std::ranges::all_of(node.children, is_scalar))) {
    out << YAML::Flow;
  }
  out << (node.kind == Kind::map ? YAML::BeginMap : YAML::BeginSeq);
  for (const YamlNode& child : node.children) {
    if (node.kind == Kind::map) {
      out << YAML::Key << child.name << YAML::Value;
    }
    emit(out, child, level + 1);
  }
  out << (node.kind == Kind::map ? YAML::EndMap : YAML::EndSeq);
}

/// Editors indent with tabs, and web pages with no-break spaces, though YAML takes neither. Two spaces for a tab line
/// up with a list's "- ". Quoted text is left alone.
std::string with_plain_blanks(std::string_view line) {
  const std::string_view no_break_space = "\u00a0";
  const std::size_t unquoted = std::min(line.find_first_of("'\""), line.size());
  const std::size_t indent = line.find_first_not_of(" \t");
  std::string plain;
  for (std::size_t i = 0; i < unquoted; ++i) {
    if (line.substr(i).starts_with(no_break_space)) {
      plain += ' ';
      i += no_break_space.size() - 1;
    } else {
      plain += line[i] == '\t' && i < indent ? "  " : line.substr(i, 1);
    }
  }
  plain += line.substr(unquoted);
  plain.resize(plain.find_last_not_of(" \t") + 1);
  return plain;
}

}  // namespace

YamlNode parse_yaml(const std::string& text, const std::string& source) { return parse(text, {.file = source}); }

YamlNode parse_yaml_value(const std::string& text, const Place& place) { return parse(text, place); }

YamlNode read_yaml(const std::filesystem::path& file) {
  TextReader reader(file);
  std::string text;
  while (const auto line = reader.next_line()) {
    text += with_plain_blanks(*line) + '\n';
    if (text.size() > most_bytes) {
      throw InputError({.file = file.string()}, fmt::format("too large for a manifest: over {} bytes", most_bytes));
    }
  }
  return parse_yaml(text, file.string());
}

std::string to_yaml(const YamlNode& root) {
  YAML::Emitter out;
  emit(out, root, 0);
  return std::string(out.c_str()) + '\n';
}

}  // namespace affray

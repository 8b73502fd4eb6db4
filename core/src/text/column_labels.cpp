#include "text/column_labels.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "log/wording.hpp"

namespace affray::table {
namespace {

constexpr std::array column_dimensions{Dimension::velocity, Dimension::density, Dimension::temperature};
constexpr std::size_t longest_label = 80;
constexpr std::string_view digits = "0123456789";

bool is_bracketed(std::string_view text) { return text.starts_with('[') || text.starts_with('('); }

std::string_view without_brackets(std::string_view text) {
  text = trimmed(text);
  const bool closed = text.ends_with(']') || text.ends_with(')');
  return is_bracketed(text) && closed ? trimmed(text.substr(1, text.size() - 2)) : text;
}

/// Turns "log10(T) [K]" into "T [K]", and returns the base: 0 if there is no logarithm.
double take_logarithm(std::string& text) {
  const std::string lower = lower_case(text);
  for (const std::string_view word : {"log10", "log_10", "log", "lg", "ln", "dex"}) {
    const char next = lower.size() > word.size() ? lower[word.size()] : ' ';
    const bool may_touch = next >= 'a' && next <= 'z' && (word.starts_with("log") || text[word.size()] != next);
    if (!lower.starts_with(word) || !(may_touch || next == ' ' || next == '_' || next == '(')) {
      continue;
    }
    text = trimmed(text.substr(word.size()), " _");
    if (const std::size_t close = text.rfind(')'); text.starts_with('(') && close != std::string::npos) {
      // Of "log(T) (K)", the first bracket to close is the logarithm's.
      const std::size_t first = text.find(')');
      text.erase(text.find('(', 1) < first ? close : first, 1).erase(0, 1);
    }
    return word == "ln" ? std::numbers::e : 10;
  }
  return 0;
}

/// Whether a word without brackets is the unit of the name before it. C and K are also elements.
bool is_unit_of(std::string_view name, char link, std::string_view word) {
  if (name.empty() || word.empty() || (link != '/' && word.find_first_of(digits) == 0) || !is_known_unit(word)) {
    return false;
  }
  return word.size() > 1 || link == '/' || (word == "K" && lower_case(name) == "t") ||
         (word == "K" && lower_case(name).starts_with("temp"));
}

/// The brackets of X(Ni56) and of Ni(56) are part of the name.
std::size_t start_of_bracketed_unit(std::string_view text) {
  const std::size_t open = std::min(text.find_first_of("[("), text.size());
  const std::string_view name = trimmed(text.substr(0, open));
  const std::string_view rest = text.substr(std::min(open + 1, text.size()));
  const std::string_view inside = rest.substr(0, rest.find_first_of("])"));
  const bool is_mass_number =
      name.size() <= 2 && inside.size() >= 2 && inside.size() <= 3 && trimmed(inside, digits).empty();
  const bool is_species = (name == "X" || name == "x") && (inside.size() == 1 || !is_known_unit(inside));
  return is_mass_number || is_species ? std::min(text.find_first_of("[(", open + 1), text.size()) : open;
}

void set_unit(ColumnLabel& label, std::string_view text) {
  label.unit = without_brackets(text);
  label.log_base = std::max(label.log_base, take_logarithm(label.unit));
}

ColumnLabel parse_label(std::string_view heading) {
  ColumnLabel label;
  std::string plain(trimmed(heading.substr(0, longest_label), " \t\"'"));
  label.log_base = take_logarithm(plain);
  const std::string_view text = plain;
  std::size_t end = start_of_bracketed_unit(text);
  for (std::size_t link = text.find_first_of("/_ "); link < end && end == text.size();
       link = text.find_first_of("/_ ", link + 1)) {
    end = is_unit_of(text.substr(0, link), text[link], trimmed(text.substr(link + 1))) ? link + 1 : end;
  }
  label.name = trimmed(text.substr(0, end), " \t/_,");
  set_unit(label, text.substr(end));
  return label;
}

/// Whether a word between blanks belongs to the heading before it.
bool continues(const std::string& heading, std::string_view word) {
  const ColumnLabel label = parse_label(heading);
  if (label.name.empty()) {
    return label.log_base > 0 && label.unit.empty();
  }
  return label.unit.empty() &&
         (is_bracketed(word) || (!is_known_unit(label.name) && is_unit_of(label.name, ' ', word)));
}

}  // namespace

Fields split_headings(std::string_view line, char separator) {
  std::string masked(line);
  for (std::size_t at = 0, depth = 0; at < masked.size(); ++at) {
    const char c = masked[at];
    depth += c == '[' || c == '(' ? 1 : 0;
    depth -= (c == ']' || c == ')') && depth > 0 ? 1 : 0;
    masked[at] = depth > 0 && c != '"' ? '_' : c;
  }
  Fields headings = split_at(masked, separator);
  for (std::string_view& heading : headings) {
    heading = line.substr(heading.data() - masked.data(), heading.size());
  }
  return headings;
}

std::vector<ColumnLabel> parse_labels(std::string_view line, char separator) {
  std::vector<std::string> headings;
  for (const std::string_view word : split_headings(line, separator)) {
    if (separator == ' ' && !headings.empty() && continues(headings.back(), word)) {
      headings.back().append(" ").append(word);
    } else {
      headings.emplace_back(word);
    }
  }
  while (!headings.empty() && headings.back().empty()) {
    headings.pop_back();
  }
  std::vector<ColumnLabel> labels;
  for (const std::string& heading : headings) {
    labels.push_back(parse_label(heading));
    labels.back().field = labels.size() - 1;
  }
  return labels;
}

bool is_known_unit(std::string_view text) {
  ColumnLabel label;
  set_unit(label, text);
  return !label.unit.empty() && std::ranges::any_of(column_dimensions, [&](Dimension dimension) {
    return parse_unit(label.unit, dimension).has_value();
  });
}

bool adopt_unit(ColumnLabel& label, std::string_view text) {
  ColumnLabel other = label;
  set_unit(other, text);
  if (other.unit == "-") {
    return true;
  }
  if (label.unit.empty()) {
    label = other;
    return true;
  }
  label.log_base = other.log_base;
  return !is_known_unit(other.unit) || std::ranges::all_of(column_dimensions, [&](Dimension dimension) {
    return parse_unit(label.unit, dimension) == parse_unit(other.unit, dimension);
  });
}

}  // namespace affray::table

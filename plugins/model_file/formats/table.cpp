// A plain table of shells with named columns, as saved from a spreadsheet. A line above the names gives the time.
#include <algorithm>

#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::size_t most_lines_above = 100;

/// Reads "velocity [km/s]" or "density (g/cm3)".
ColumnLabel parse_label(std::string_view cell) {
  cell = trimmed(cell, " \t\"");
  const std::size_t bracket = std::min(cell.find_first_of("[("), cell.size());
  return {std::string(trimmed(cell.substr(0, bracket))), std::string(trimmed(cell.substr(bracket), "[]() "))};
}

std::vector<ColumnLabel> parse_labels(std::string_view line, char separator) {
  std::vector<ColumnLabel> labels;
  bool in_brackets = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    const char c = at < line.size() ? line[at] : separator;
    in_brackets = at < line.size() && (c == '[' || c == '(' || (in_brackets && c != ']' && c != ')'));
    if (in_brackets || (c != separator && !(separator == ' ' && c == '\t'))) {
      continue;
    }
    ColumnLabel label = parse_label(line.substr(start, at - start));
    start = at + 1;
    if (separator != ' ' || !label.name.empty()) {
      labels.push_back(std::move(label));
    } else if (!label.unit.empty() && !labels.empty()) {
      labels.back().unit = label.unit;
    }
  }
  while (!labels.empty() && labels.back().name.empty()) {
    labels.pop_back();
  }
  return labels;
}

/// A line's labels, if they include a velocity and a density. It may be a comment, as NumPy writes it.
std::vector<ColumnLabel> header_labels(std::string_view line) {
  line = line.starts_with('#') ? trimmed(line, "# ") : line;
  std::vector<ColumnLabel> labels = parse_labels(line, separator_of(line));
  const bool is_header = std::ranges::any_of(labels, is_velocity) && std::ranges::any_of(labels, is_density);
  return is_header ? labels : std::vector<ColumnLabel>{};
}

/// Reads "time: 10 d", or the same in two or three cells.
std::optional<double> stated_time(const ModelText& text) {
  std::string line = lower_case(trimmed(text.line(), "#\",; \t"));
  const std::size_t value = std::min(line.find_first_not_of(":=\",; \t", 4), line.size());
  if (!line.starts_with("time") || value == 4 || line.find_first_of("0123456789.+-") != value) {
    return std::nullopt;
  }
  line.erase(0, value);
  const std::size_t comma = line.find(',');
  if (comma != std::string::npos && line.find_first_of("0123456789", comma) == comma + 1) {
    line[comma] = '.';
  }
  std::erase_if(line, [](char c) { return c == ',' || c == ';' || c == '"'; });
  const double time = parse_quantity(line, Dimension::time, text.place("time"));
  if (time <= 0) {
    text.fail("the time must be positive");
  }
  return time;
}

}  // namespace

bool is_table(Head head) {
  return std::ranges::any_of(head.first(std::min(head.size(), most_lines_above)),
                             [](const std::string& line) { return !header_labels(line).empty(); });
}

CellModel read_table(ModelText& text) {
  CellModel model{"table"};
  for (std::size_t above = 0; above < most_lines_above && text.next_line(); ++above) {
    const std::vector<ColumnLabel> labels = header_labels(text.raw_line());
    if (labels.empty()) {
      model.time = stated_time(text).value_or(model.time);
      continue;
    }
    if (model.time == 0) {
      text.fail("the densities need a time: put a line such as 'time: 10 d' above the column names");
    }
    text.use_separator(separator_of(text.line()));
    read_shell_rows(text, labels, FirstRow::shell, model);
    return model;
  }
  text.fail("found no line that names the columns, such as 'velocity [km/s], density [g/cm3]'");
}

}  // namespace affray::model_file

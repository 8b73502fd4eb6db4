#include "text/header_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "text/column_labels.hpp"
#include "text/ecsv_units.hpp"

namespace affray::table {
namespace {

constexpr std::size_t most_header_lines = 2000;
constexpr std::size_t most_header_bytes = 256 << 10;

bool is_comment(std::string_view line) { return without_comment(line).empty(); }
bool is_ruler(std::string_view line) { return trimmed(line, "-=_+|,; \t\"").empty(); }
bool is_placeholder(std::string_view field) { return field == "1" || trimmed(field, "-[]() ").empty(); }

/// The parts of a line that may be its column names: what precedes a comment, all of it, or what follows a colon.
Fields likely_parts(std::string_view line) {
  // A tab at the start may stand for an empty cell.
  std::string_view text = trimmed(line, is_comment(line) ? " \t" : " ");
  if (text.starts_with("\"#")) {
    text = trimmed(text, "\",; \t");
  }
  text.remove_prefix(std::min(text.find_first_not_of("#%! "), text.size()));
  Fields parts{without_comment(text)};
  if (parts.front().size() < text.size()) {
    parts.push_back(text);
  }
  if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos) {
    parts.push_back(trimmed(text.substr(colon + 1)));
  }
  return parts;
}

/// The semicolon, comma, tab or blank between the headings.
char separator_of_names(std::string_view text) {
  for (const char separator : {';', ',', '\t'}) {
    if (split_headings(text, separator).size() > 1) {
      return separator;
    }
  }
  return ' ';
}

/// Aligned names may hold single blanks.
std::string with_wide_gaps_as_tabs(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::max(std::min(text.find_first_not_of(" \t", at), text.size()), at + 1);
    result += end > at + 1 ? '\t' : text[at];
    at = end;
  }
  return result;
}

struct UnitCount {
  std::size_t known = 0;
  std::size_t unmistakable = 0;  ///< C and K are also elements
  std::size_t others = 0;
  bool has_number = false;
};

UnitCount count_units(const Fields& fields) {
  UnitCount count;
  for (const std::string_view field : fields) {
    if (is_placeholder(field) || field == "%") {
      continue;
    }
    if (is_numeric(field)) {
      return {.has_number = true};
    }
    const bool known = is_known_unit(field);
    ++(known ? count.known : count.others);
    count.unmistakable += known && field.size() > 1 ? 1 : 0;
  }
  return count;
}

}  // namespace

bool HeaderSearch::take(NumberedLine line) {
  bytes_ += line.text.size();
  lines_.push_back(std::move(line));
  const std::size_t last = lines_.size() - 1;
  ends_with_row_ = is_row(last);
  if (ends_with_row_ && readings_.empty() && numeric_titles_left_ > 0) {
    --numeric_titles_left_;
    ends_with_row_ = false;
  }
  if (ends_with_row_) {
    return false;
  }
  if (lines_.size() > most_header_lines || bytes_ > most_header_bytes) {
    throw InputError({file_, lines_.back().number}, fmt::format("found no row of numbers within {} lines and {} KiB",
                                                                most_header_lines, most_header_bytes >> 10));
  }
  std::ranges::move(readings_of(last), std::back_inserter(readings_));
  return true;
}

std::vector<HeaderSearch::Reading> HeaderSearch::readings_of(std::size_t line) const {
  std::vector<Reading> readings;
  const auto attempt = [&](std::string_view text, char separator) {
    std::vector<ColumnLabel> labels = parse_labels(text, separator);
    if (const std::size_t rating = rating_(labels); rating > 0) {
      readings.push_back({line, is_comment(lines_[line].text), separator, std::move(labels), rating});
    }
  };
  for (const std::string_view text : likely_parts(lines_[line].text)) {
    const char separator = separator_of_names(text);
    attempt(text, separator);
    if (separator == '\t') {
      attempt(text, ' ');
    }
    if (separator == '\t' || (separator == ' ' && text.find("  ") != std::string_view::npos)) {
      attempt(with_wide_gaps_as_tabs(trimmed(text)), '\t');
    }
  }
  return readings;
}

bool HeaderSearch::is_row(std::size_t line) const {
  const std::string_view data = without_comment(lines_[line].text);
  const Fields fields = split_at(data, separator_of_row(data));
  const auto numbers = std::ranges::count_if(fields, is_numeric);
  const auto filled = std::ssize(fields) - std::ranges::count(fields, "");
  if (numbers == 0 || count_units(fields).unmistakable > 0) {
    return false;
  }
  if (2 * numbers > filled) {
    return filled > 1 || !readings_.empty();
  }
  return numbers > 1 && !readings_.empty() && fits(readings_.back(), data);
}

bool HeaderSearch::fits(const Reading& reading, std::string_view row) const {
  const std::size_t columns = reading.labels.size();
  return has_count(split_at(row, separator_of_row(row), columns), columns);
}

bool HeaderSearch::fits_first_row(const Reading& reading) const {
  return ends_with_row_ && fits(reading, without_comment(lines_.back().text));
}

const HeaderSearch::Reading* HeaderSearch::best_reading() const {
  const auto merit = [&](const Reading& reading) {
    Fields names;
    for (const ColumnLabel& label : reading.labels) {
      names.push_back(label.name);
    }
    const UnitCount units = count_units(names);
    const bool has_names = units.others > 0 || (units.known > 0 && units.unmistakable == 0);
    return std::tuple(fits_first_row(reading), has_names, !reading.is_comment, reading.rating, reading.line);
  };
  const Reading* best = nullptr;
  std::invoke_result_t<decltype(merit), Reading> greatest{};
  for (const Reading& reading : readings_) {
    if (const auto its = merit(reading); best == nullptr || its > greatest) {
      best = &reading;
      greatest = its;
    }
  }
  return best;
}

/// The fields of a line, if it is a row of units.
Fields HeaderSearch::units_in(std::size_t line, const Reading& names) const {
  const bool is_next = line == names.line + 1 && !is_comment(lines_[line].text);
  for (const std::string_view text : likely_parts(lines_[line].text)) {
    Fields fields = split_headings(text, separator_of_names(text));
    if (!has_count(fields, names.labels.size()) && separator_of_names(text) == '\t') {
      Fields words = split_headings(text, ' ');
      fields = words.size() == names.labels.size() ? std::move(words) : std::move(fields);
    }
    const UnitCount count = count_units(fields);
    const bool mostly_units = count.known > count.others;
    if (is_next ? mostly_units || count.unmistakable > 0
                : mostly_units && count.unmistakable > 0 && has_count(fields, names.labels.size())) {
      return fields;
    }
  }
  return {};
}

/// Whether a line above the first good row is a bad one, which must not pass for a title.
bool HeaderSearch::is_faulty_row(std::size_t line, const Reading* names) const {
  const std::string_view data = without_comment(lines_[line].text);
  if (is_ruler(data) || (names != nullptr && line < names->line)) {
    return false;
  }
  if (names != nullptr && !names->is_comment && (fits_first_row(*names) || !ends_with_row_)) {
    return true;
  }
  const Fields fields = split_at(data, separator_of_row(data));
  const std::string_view row = without_comment(lines_.back().text);
  return data.find_first_of(":=") == std::string_view::npos && std::ranges::any_of(fields, is_numeric) &&
         fields.size() == split_at(row, separator_of_row(row)).size();
}

HeaderSearch::Outcome HeaderSearch::finish() const {
  Outcome outcome;
  TableHeader& header = outcome.header;
  const Reading* names = best_reading();
  header.place = {file_, names != nullptr ? lines_[names->line].number : 0};
  if (names != nullptr) {
    header.columns = names->labels;
    header.is_comment = names->is_comment;
    header.fits_rows = fits_first_row(*names);
  }
  for (std::size_t line = 0; line < lines_.size(); ++line) {
    const NumberedLine& source = lines_[line];
    const bool is_first_row = ends_with_row_ && line + 1 == lines_.size();
    if (names != nullptr && line == names->line) {
      continue;
    }
    const Fields units = names != nullptr && !is_first_row ? units_in(line, *names) : Fields{};
    for (std::size_t field = 0; field < std::min(units.size(), header.columns.size()); ++field) {
      if (ColumnLabel& label = header.columns[field]; !adopt_unit(label, units[field])) {
        throw InputError({file_, source.number, label.name},
                         fmt::format("the unit '{}' contradicts the '{}' beside the name", units[field], label.unit));
      }
    }
    if (units.empty() && (is_first_row || is_faulty_row(line, names))) {
      outcome.rows.push_back(source);
    } else if (units.empty()) {
      header.notes.push_back({source.text, {file_, source.number}, is_comment(source.text)});
    }
  }
  adopt_ecsv_units(header);
  const std::string_view row = outcome.rows.empty() ? "" : without_comment(outcome.rows.back().text);
  outcome.separator = names != nullptr && is_numeric(trimmed(row)) && row.find_first_of(",\t") == std::string_view::npos
                          ? names->separator
                          : separator_of_row(row);
  return outcome;
}

}  // namespace affray::table

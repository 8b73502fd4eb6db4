// A plain table of shells with named columns, as saved from a spreadsheet. A line above the names gives the time.
#include <fmt/core.h>

#include <algorithm>

#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::string_view digits = "0123456789";

/// What follows the word in "time: 10 d", "time [d] = 10" or the same in two or three cells, with the unit last.
std::optional<std::string> time_text(const TableHeader::Note& note) {
  std::string line = lower_case(trimmed(note.text, "#\",; \t-{}"));
  line.erase(std::min(line.find('#'), line.size()));
  constexpr std::string_view word = "time";
  constexpr std::string_view links = ":=\"',; \t";
  if (!line.starts_with(word)) {
    return std::nullopt;
  }
  std::string_view rest = trimmed(std::string_view(line).substr(word.size()), links);
  std::string_view unit;
  if (const std::size_t close = rest.find_first_of("])"); rest.find_first_of("[(") == 0 && close < rest.size()) {
    unit = rest.substr(1, close - 1);
    rest = trimmed(rest.substr(close + 1), links);
  }
  // With a colon, it is a time of day.
  if (line.find_first_of(digits) == word.size() || rest.find_first_of("0123456789.+-") != 0 ||
      rest.find(':') != std::string_view::npos) {
    return std::nullopt;
  }
  return std::string(rest).append(" ").append(unit);
}

double parse_time(std::string text, const TableHeader::Note& note) {
  const Place place{note.place.file, note.place.line, "time"};
  const std::size_t comma = text.find(',');
  if (comma != std::string::npos && text.find_first_of(digits, comma) == comma + 1) {
    const std::size_t end = text.find_first_not_of(digits, comma + 1);
    if (end == comma + 4 && comma <= 3 && text.front() != '0' && note.text.find(';') == std::string::npos) {
      throw InputError(place, fmt::format("the comma in '{}' may stand before decimals or between thousands; write a "
                                          "decimal point or no comma",
                                          text.substr(0, end)));
    }
    text[comma] = '.';
  }
  std::erase_if(text, [](char c) { return c == ',' || c == ';' || c == '"'; });
  const double time = parse_quantity(trimmed(text), Dimension::time, place);
  if (time <= 0) {
    throw InputError(note.place, "the time must be positive");
  }
  return time;
}

/// Of the comments, or of the other lines. A comment that only looks like a time leaves its fault in `first_fault`.
std::optional<double> time_among(const TableHeader& header, bool comments, std::exception_ptr& first_fault) {
  std::optional<double> found;
  for (const TableHeader::Note& note : header.notes) {
    const auto text = note.is_comment == comments ? time_text(note) : std::nullopt;
    if (!text) {
      continue;
    }
    double time = 0;
    try {
      time = parse_time(*text, note);
    } catch (const InputError&) {
      if (!comments) {
        throw;
      }
      first_fault = first_fault ? first_fault : std::current_exception();
      continue;
    }
    if (found && std::abs(time / *found - 1) > 1e-5) {
      throw InputError(note.place, "this time contradicts one above it; keep one of them");
    }
    found = found.value_or(time);
  }
  return found;
}

/// NumPy writes the time as a comment, so that counts too if no other line gives it.
double stated_time(const TableHeader& header) {
  std::exception_ptr fault;
  for (const bool comments : {false, true}) {
    if (const auto time = time_among(header, comments, fault)) {
      return *time;
    }
  }
  if (fault) {
    std::rethrow_exception(fault);
  }
  throw InputError(header.place, "the densities need a time: put a line such as 'time: 10 d' above the column names");
}

}  // namespace

std::optional<CellModel> read_if_table(ModelText& text) {
  const TableHeader header = text.read_header(ShellColumns::rate, TableReader::Names::required);
  if (header.columns.empty()) {
    return std::nullopt;
  }
  if (!header.fits_rows && text.next_record()) {
    text.fail(fmt::format("has {} fields, but line {} names {} columns; {}", text.fields().size(), header.place.line,
                          header.columns.size(),
                          text.fields().size() < header.columns.size()
                              ? "give each a name without blanks, and a value, or see if the file is truncated"
                              : "name each column, and write numbers without commas or blanks"));
  }
  const ShellColumns columns(header);
  require_column(columns, columns.velocity, "velocity");
  CellModel model{"table"};
  model.time = stated_time(header);
  read_shell_rows(text, columns, ShellLayout::table, model);
  return model;
}

CellModel read_table(ModelText& text) {
  std::optional<CellModel> model = read_if_table(text);
  if (!model) {
    text.fail("no line above names the columns, such as 'velocity [km/s], density [g/cm3]'");
  }
  return std::move(*model);
}

}  // namespace affray::model_file

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/text_input.hpp"
#include "text/header_search.hpp"
#include "text/not_a_number.hpp"

namespace affray {
namespace {

/// Of lines in a row that hold no data.
constexpr std::size_t most_idle_lines = 100000;
constexpr std::size_t most_comment_bytes = std::size_t{16} << 20;

/// Whether the mark in "1,500" or "1.500" could stand between thousands.
bool may_group_thousands(std::string_view field, std::size_t mark) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  return mark >= 1 && mark <= 3 && mark + 4 == field.size() && field.front() != '0' &&
         std::ranges::count_if(field, is_digit) + 1 == std::ssize(field);
}

}  // namespace

struct TableReader::State {
  explicit State(const std::filesystem::path& path) : reader(path) {}

  bool read_line() {
    if (unread.empty()) {
      const auto next = reader.next_line();
      line = next.value_or("");
      line_number = 0;
      return next.has_value();
    }
    line = replayed = std::move(unread.front().text);
    line_number = unread.front().number;
    unread.pop_front();
    return true;
  }

  /// Tabs that align the columns vary in number from row to row. The names show which fields are mere gaps.
  void split(std::string_view data) {
    fields = table::split_at(data, separator, columns);
    if (separator != '\t' || table::has_count(fields, columns) || named_fields.empty()) {
      return;
    }
    if (const table::Fields words = table::split_at(data, ' '); words.size() == named_fields.size()) {
      fields.assign(columns, {});
      for (std::size_t word = 0; word < words.size(); ++word) {
        fields[named_fields[word]] = words[word];
      }
    }
  }

  /// Unless blanks separate the fields, a point or a comma may mark decimals, as long as no number can be mistaken.
  void check_mark(std::string_view field, std::size_t mark, const TableReader& table) {
    const bool is_comma = field[mark] == ',';
    Marks& same = is_comma ? commas : points;
    const Marks& other = is_comma ? points : commas;
    const bool doubtful = may_group_thousands(field, mark);
    same.seen = true;
    same.certain = same.certain || !doubtful;
    same.doubtful = doubtful && same.doubtful.empty() ? std::string(field) : same.doubtful;
    const std::string& suspect = doubtful && other.seen ? same.doubtful : other.doubtful;
    if (!suspect.empty() || (doubtful && is_comma && separator != ';' && !same.certain)) {
      throw InputError(table.place(), fmt::format("the mark in '{}' may stand before decimals or between thousands; "
                                                  "write numbers with a decimal point and nothing between thousands",
                                                  suspect.empty() ? field : suspect));
    }
  }

  struct Marks {
    bool seen = false;
    bool certain = false;  ///< whether one of them can only have stood before decimals
    std::string doubtful{};
  };

  TextReader reader;
  std::deque<table::NumberedLine> unread{};
  std::string replayed{};
  std::size_t line_number = 0;  ///< of a replayed line
  std::string_view line{};
  table::Fields fields{};
  std::vector<std::string> comments{};
  char separator = ' ';
  std::size_t columns = 0;
  std::vector<std::size_t> named_fields{};
  Marks commas{};
  Marks points{};
};

TableReader::TableReader(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
TableReader::~TableReader() = default;

bool TableReader::next_line() {
  for (std::size_t blank = 0; blank < most_idle_lines; ++blank) {
    if (!state_->read_line()) {
      return false;
    }
    // A spreadsheet saves an empty row as its separators, DOS ends a file with Ctrl-Z, and Markdown with backticks.
    if (state_->line.find_first_not_of(",; \t\"\x1a`") != std::string_view::npos) {
      return true;
    }
  }
  throw InputError(place(), fmt::format("more than {} blank lines in a row", most_idle_lines));
}

TableHeader TableReader::read_header(const Rating& rating, Names names) {
  table::HeaderSearch search(place().file, rating, names);
  while (next_line() && search.take({std::string(line()), place().line})) {
  }
  table::HeaderSearch::Outcome outcome = search.finish();
  state_->unread = std::move(outcome.rows);
  state_->separator = outcome.separator;
  state_->columns = outcome.header.fits_rows ? outcome.header.columns.size() : 0;
  for (const ColumnLabel& label : outcome.header.columns) {
    if (outcome.header.fits_rows && !label.name.empty()) {
      state_->named_fields.push_back(label.field);
    }
  }
  return std::move(outcome.header);
}

bool TableReader::next_record() {
  State& state = *state_;
  state.comments.clear();
  state.fields.clear();
  for (std::size_t bytes = 0; next_line();) {
    // A spreadsheet may hold a comment in any column.
    if (const std::string_view data = table::without_comment(state.line); !table::trimmed(data, ",; \t").empty()) {
      state.split(data);
      return true;
    }
    state.comments.emplace_back(table::trimmed(state.line, "# \t"));
    bytes += state.line.size();
    if (state.comments.size() > most_idle_lines || bytes > most_comment_bytes) {
      throw InputError(place(), fmt::format("more than {} lines or {} MiB of comments in a row", most_idle_lines,
                                            most_comment_bytes >> 20));
    }
  }
  return false;
}

std::string_view TableReader::line() const { return state_->line; }
const std::vector<std::string_view>& TableReader::fields() const { return state_->fields; }
const std::vector<std::string>& TableReader::comments() const { return state_->comments; }

void TableReader::require_fields(std::size_t count) {
  State& state = *state_;
  if (state.separator == '\t' && state.columns != count) {
    state.columns = count;
    state.named_fields.clear();
    state.split(table::without_comment(state.line));
  }
  if (!table::has_count(state.fields, count)) {
    const char* comma_hint = state.separator == ',' ? "; does a number hold a comma?" : "";
    throw InputError(place(), fmt::format("expected {} fields, but found {}{}", count, state.fields.size(),
                                          state.fields.size() < count ? "; the file may be truncated" : comma_hint));
  }
}

double TableReader::number(std::size_t field, std::string_view what) const {
  State& state = *state_;
  if (field >= state.fields.size()) {
    throw InputError(place(), fmt::format("the line ends before {}", what));
  }
  const std::string_view text = state.fields[field];
  std::optional<double> value = parse_number(text);
  if (state.separator != ' ') {
    const std::size_t mark = text.find_first_of(".,");
    if (!value && mark != std::string_view::npos) {
      std::string with_point(text);
      with_point[mark] = '.';
      value = parse_number(with_point);
    }
    if (value && mark != std::string_view::npos) {
      state.check_mark(text, mark, *this);
    }
  }
  if (!value) {
    throw not_a_number(place(), text, what);
  }
  return *value;
}

double TableReader::number(const ColumnLabel& column, double unit, std::string_view what) const {
  const double listed = number(column.field, what);
  const double value = unit * (column.log_base > 0 ? std::pow(column.log_base, listed) : listed);
  if (!std::isfinite(value)) {
    throw InputError(
        place(), fmt::format("{} is too large: {}{:g}", what, column.log_base > 0 ? "its logarithm is " : "", listed));
  }
  return value;
}

Place TableReader::place(std::string key) const {
  Place place = state_->reader.place(std::move(key));
  place.line = state_->line_number > 0 ? state_->line_number : place.line;
  return place;
}

}  // namespace affray

#include "formats/model_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/grid.hpp"
#include "affray/physics.hpp"

namespace affray::model_file {
namespace {

/// Of lines in a row that hold no data.
constexpr std::size_t most_idle_lines = 100000;
constexpr std::size_t most_comment_bytes = std::size_t{16} << 20;

/// The line up to its comment. A spreadsheet's #N/A, #DIV/0! and the like are faulty values, not comments.
std::string_view without_comment(std::string_view line) {
  const std::size_t mark = std::min(line.find('#'), line.size());
  std::string_view word = line.substr(mark);
  word = word.substr(0, word.find_first_of(",; \t\""));
  const bool is_value =
      word == "#N/A" || (word.size() > 3 && std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; }) &&
                         (word.ends_with('!') || word.ends_with('?')));
  return is_value ? line : line.substr(0, mark);
}

}  // namespace

ModelText::ModelText(const std::filesystem::path& path, std::filesystem::path abundances)
    : reader_(path), abundances_(std::move(abundances)) {}

bool ModelText::next_line() {
  for (std::size_t blank = 0; blank < most_idle_lines; ++blank) {
    const auto line = reader_.next_line();
    if (!line) {
      return false;
    }
    raw_line_ = *line;
    line_ = trimmed(*line);
    // A spreadsheet saves an empty row as its separators, and DOS ends a file with Ctrl-Z.
    if (line_.find_first_not_of(",; \t\"\x1a") != std::string_view::npos) {
      return true;
    }
  }
  fail(fmt::format("more than {} blank lines in a row", most_idle_lines));
}

bool ModelText::next_record() {
  comments_.clear();
  for (std::size_t bytes = 0; next_line();) {
    if (!without_comment(line_).empty()) {
      split();
      return true;
    }
    comments_.push_back(lower_case(trimmed(line_, "# \t")));
    bytes += line_.size();
    if (comments_.size() > most_idle_lines || bytes > most_comment_bytes) {
      fail(fmt::format("more than {} lines or {} MiB of comments in a row", most_idle_lines, most_comment_bytes >> 20));
    }
  }
  return false;
}

void ModelText::split() {
  const std::string_view data = without_comment(raw_line_);
  if (separator_ == ' ') {
    fields_ = split_fields(data);
    return;
  }
  fields_.clear();
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= data.size(); ++at) {
    if (at == data.size() || (data[at] == separator_ && !quoted)) {
      fields_.push_back(trimmed(data.substr(start, at - start), " \t\""));
      start = at + 1;
    } else if (data[at] == '"') {
      quoted = !quoted;
    }
  }
}

void ModelText::use_separator(char separator) {
  separator_ = separator;
  split();
}

void ModelText::require_record(std::string_view what) {
  if (!next_record()) {
    fail(fmt::format("the file ends before {}; it may be truncated", what));
  }
}

void ModelText::require_cell(std::size_t cell, std::size_t cells) {
  if (!next_record()) {
    fail(fmt::format("the file ends after {} of {} cells; it may be truncated", cell, cells));
  }
}

void ModelText::require_end(std::size_t cells) {
  if (next_record()) {
    fail(fmt::format("the file goes on after the model's {} cells", cells));
  }
}

void ModelText::require_fields(std::size_t count) const {
  const auto is_empty = [](std::string_view field) { return field.empty(); };
  if (fields_.size() < count || !std::all_of(fields_.begin() + count, fields_.end(), is_empty)) {
    fail(fmt::format("expected {} fields, but found {}{}", count, fields_.size(),
                     fields_.size() < count ? "; the file may be truncated" : ""));
  }
}

double ModelText::number(std::size_t field, std::string_view what) const {
  if (field >= fields_.size()) {
    fail(fmt::format("the line ends before {}", what));
  }
  if (separator_ == ' ' || separator_ == ',' || fields_[field].find(',') == std::string_view::npos) {
    return reader_.number(fields_[field], what);
  }
  std::string text(fields_[field]);
  const std::size_t comma = text.find(',');
  const bool may_group_thousands = comma + 4 == text.size() && comma <= 3 && text.front() != '0' &&
                                   text.find_first_not_of("0123456789,") == std::string::npos;
  if (may_group_thousands && separator_ == '\t') {
    fail(fmt::format("the comma in '{}' may mark decimals or thousands; write a decimal point or no comma", text));
  }
  text[comma] = '.';
  return reader_.number(parse_number(text) ? std::string_view(text) : fields_[field], what);
}

double ModelText::positive(std::size_t field, std::string_view what) const {
  const double value = number(field, what);
  if (value <= 0) {
    fail(fmt::format("{} must be positive, but is {:g}", what, value));
  }
  return value;
}

double ModelText::not_negative(std::size_t field, std::string_view what) const {
  const double value = number(field, what);
  if (value < 0) {
    fail(fmt::format("{} is negative ({:g})", what, value));
  }
  return value;
}

std::size_t ModelText::count(std::size_t field, std::string_view what) const {
  const double value = positive(field, what);
  if (value != std::floor(value) || value > most_cells) {
    fail(fmt::format("{} is {:g}, but must be a whole number within the limit of {}", what, value, most_cells));
  }
  return static_cast<std::size_t>(value);
}

float ModelText::mass_fraction(std::size_t field) const {
  const double value = field < fields_.size() && fields_[field].empty() ? 0 : number(field, "a mass fraction");
  const auto fraction = as_mass_fraction(value);
  if (!fraction) {
    fail(fmt::format("the mass fraction in field {} is {:g}, outside 0 to 1", field + 1, value));
  }
  return *fraction;
}

void ModelText::add_edge(std::vector<double>& edges, double velocity) const {
  const double kms = velocity / cgs::kilometre;
  if (velocity < 0 || velocity >= cgs::speed_of_light) {
    fail(fmt::format("a velocity of {:g} km/s is {}", kms, velocity < 0 ? "negative" : "not below the speed of light"));
  }
  if (!edges.empty() && velocity <= edges.back()) {
    fail(fmt::format("velocities must rise, but {:g} km/s follows {:g} km/s: the shell has no width", kms,
                     edges.back() / cgs::kilometre));
  }
  edges.push_back(velocity);
}

std::filesystem::path ModelText::abundance_file(const std::string& name) const {
  if (!abundances_.empty()) {
    return abundances_;
  }
  for (const char* suffix : {"", ".xz", ".gz"}) {
    std::filesystem::path beside = std::filesystem::path(place().file).replace_filename(name + suffix);
    if (std::error_code unreadable; exists(beside, unreadable)) {
      return beside;
    }
  }
  warn({place().file},
       fmt::format("there is no {} beside it, so the elements are unknown; name one with 'abundances'", name));
  return {};
}

std::string_view trimmed(std::string_view text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::vector<std::vector<std::string_view>> first_records(std::span<const std::string> head, std::size_t count) {
  std::vector<std::vector<std::string_view>> records;
  for (const std::string_view line : head) {
    if (!line.starts_with('#') && records.size() < count) {
      records.push_back(split_fields(line.substr(0, line.find('#'))));
    }
  }
  records.resize(count);
  return records;
}

std::vector<double> edges_around(const ModelText& text, const std::vector<double>& velocities, Ends ends) {
  if (velocities.size() < 2) {
    text.fail("central velocities need at least two zones; the file may be truncated");
  }
  std::vector<double> edges = Axis::through(velocities).edges;
  if (ends == Ends::centres) {
    const double inner = 2 * edges.front() - edges[1];
    edges.front() = inner > 1e-3 * edges[1] ? inner : 0;
    edges.back() = 2 * edges.back() - edges[edges.size() - 2];
  }
  return edges;
}

std::size_t checked_size(const std::array<std::size_t, 3>& counts, const Place& place) {
  const double cells = static_cast<double>(counts[0]) * counts[1] * counts[2];
  if (cells < 1 || cells > most_cells) {
    throw InputError(place, fmt::format("{:g} cells are outside the limits of 1 to {}", cells, most_cells));
  }
  return counts[0] * counts[1] * counts[2];
}

}  // namespace affray::model_file

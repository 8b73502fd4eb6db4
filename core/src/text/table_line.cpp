#include "text/table_line.hpp"

#include <algorithm>

#include "affray/text_input.hpp"
#include "log/wording.hpp"

namespace affray::table {
namespace {

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }

/// Whether `text` begins with #N/A, #DIV/0! or the like in any language, and does not go on as a sentence.
bool is_spreadsheet_error(std::string_view text, bool starts_line) {
  constexpr std::string_view separators = ",; \t\"";
  const std::string_view word = text.substr(0, text.find_first_of(separators));
  const std::string_view rest = trimmed(text.substr(word.size()), separators);
  if (word == "#N/A" || word == "#NV") {
    return true;
  }
  return word.size() > 3 && std::ranges::none_of(word, is_small_letter) &&
         (word.ends_with('!') || word.ends_with('?')) &&
         (rest.empty() ? !starts_line : rest.find_first_of("0123456789+-.#") == 0);
}

}  // namespace

std::string_view trimmed(std::string_view text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::string_view without_comment(std::string_view line) {
  if (line.find('#') == std::string_view::npos) {
    return line;
  }
  // A spreadsheet puts quotes around a comment that holds its separator.
  const std::size_t first = line.find_first_not_of(" \t\"");
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    quoted = quoted != (line[at] == '"');
    if (line[at] == '#' && (!quoted || at == first)) {
      constexpr std::size_t enough = 64;
      return is_spreadsheet_error(line.substr(at, enough), at == first)
                 ? line
                 : line.substr(0, at == first ? 0 : line.find_last_not_of(" \t", at - 1) + 1);
    }
  }
  return line;
}

Fields split_at(std::string_view data, char separator, std::size_t columns) {
  if (separator == ' ' && data.find('"') == std::string_view::npos) {
    return split_fields(data);
  }
  Fields fields;
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= data.size(); ++at) {
    if (at == data.size() || (!quoted && (data[at] == separator || (separator == ' ' && data[at] == '\t')))) {
      if (separator != ' ' || at > start) {
        fields.push_back(trimmed(data.substr(start, at - start), " \t\""));
      }
      start = at + 1;
    } else if (data[at] == '"') {
      quoted = !quoted;
    }
  }
  if (separator == '\t' && columns > 0 && !has_count(fields, columns)) {
    if (Fields words = split_at(data, ' '); words.size() == columns) {
      return words;
    }
  }
  return fields;
}

bool has_count(const Fields& fields, std::size_t count) {
  return fields.size() >= count &&
         std::all_of(fields.begin() + count, fields.end(), [](std::string_view field) { return field.empty(); });
}

bool is_numeric(std::string_view field) {
  std::string text = lower_case(field);
  if (const std::size_t comma = text.find(','); comma < text.size() && comma + 1 < text.size()) {
    text[comma] = '.';
  }
  return text == "nan" || parse_number(text);
}

char separator_of_row(std::string_view data) {
  char best = ' ';
  std::ptrdiff_t most = -1;
  for (const char separator : {';', '\t', ',', ' '}) {
    if (separator == ' ' || data.find(separator) != std::string_view::npos) {
      const std::ptrdiff_t numbers = std::ranges::count_if(split_at(data, separator), is_numeric);
      best = numbers > most ? separator : best;
      most = std::max(most, numbers);
    }
  }
  return best;
}

}  // namespace affray::table

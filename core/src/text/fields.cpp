#include <algorithm>
#include <charconv>
#include <cmath>

#include "affray/text_input.hpp"

namespace affray {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop != end) {
    return std::nullopt;
  }
  const bool underflow = error == std::errc::result_out_of_range &&
                         (text.find("e-") != std::string_view::npos || text.find("E-") != std::string_view::npos);
  return underflow || (error == std::errc{} && std::isfinite(value)) ? std::optional(value) : std::nullopt;
}

/// Fortran writes D for E, and drops the letter before an exponent of three digits: 1.0-100.
std::optional<double> parse_fortran(std::string_view text) {
  std::string plain(text);
  const std::size_t letter = plain.find_first_of("dD");
  const std::size_t sign = plain.find_last_of("+-");
  if (letter != std::string::npos) {
    plain[letter] = 'e';
  } else if (sign != std::string::npos && sign + 4 == plain.size() && plain.find('.') < sign) {
    plain.insert(sign, 1, 'e');
  }
  return parse_plain(plain);
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  const auto value = parse_plain(text);
  return value ? value : parse_fortran(text);
}

std::vector<std::string_view> split_fields(std::string_view line) {
  std::vector<std::string_view> fields;
  fields.reserve(line.size() / 8 + 1);
  for (const auto* end = line.begin();;) {
    const auto* begin = std::find_if_not(end, line.end(), is_blank);
    if (begin == line.end()) {
      return fields;
    }
    end = std::find_if(begin, line.end(), is_blank);
    fields.emplace_back(begin, end);
  }
}

}  // namespace affray

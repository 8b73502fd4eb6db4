#include "text/not_a_number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "affray/text_input.hpp"

namespace affray {
namespace {

constexpr std::size_t longest_quotation = 40;

/// Whether it is a number but for what spreadsheets put between thousands: marks, apostrophes or spaces of any width.
bool has_grouped_digits(std::string_view field) {
  std::string bare(field.substr(0, longest_quotation));
  for (const std::string_view mark : {",", ".", "'", " ", "\u00a0", "\u2009", "\u202f", "\u2019"}) {
    for (std::size_t at = bare.find(mark, 1); at != std::string::npos; at = bare.find(mark, at)) {
      bare.erase(at, mark.size());
    }
  }
  return bare.size() > 3 && bare.size() < std::min(field.size(), longest_quotation) && parse_number(bare);
}

std::string_view advice_on(std::string_view field) {
  std::string with_point(field);
  std::ranges::replace(with_point, ',', '.');
  if (parse_number(with_point)) {
    return "; write numbers with a decimal point and no commas";
  }
  return has_grouped_digits(field) ? "; write numbers with one decimal point and nothing between thousands" : "";
}

}  // namespace

InputError not_a_number(const Place& place, std::string_view field, std::string_view what) {
  if (field.empty()) {
    return {place, fmt::format("expected a finite number for {}, but the field is empty", what)};
  }
  return {place,
          fmt::format("expected a finite number for {}, but found '{}{}'{}", what, field.substr(0, longest_quotation),
                      field.size() > longest_quotation ? "..." : "", advice_on(field))};
}

}  // namespace affray

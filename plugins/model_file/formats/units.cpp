#include "formats/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/text_input.hpp"

namespace affray::model_file {
std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
  return lower;
}

double parse_quantity(std::string_view text, Dimension dimension, const Place& place) {
  constexpr std::size_t longest_number = 64;
  for (std::size_t length = std::min(text.size(), longest_number); length > 0; --length) {
    if (const auto value = parse_number(text.substr(0, length))) {
      const double quantity = *value * unit_size(text.substr(length), dimension, place);
      if (std::isfinite(quantity) &&
          text.find_first_of("0123456789.", length) != text.find_first_not_of(" \t", length)) {
        return quantity;
      }
      break;
    }
  }
  throw InputError(place, fmt::format("expected a number and a unit, but found '{}'", text.substr(0, 40)));
}

}  // namespace affray::model_file

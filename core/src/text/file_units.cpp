// The manifest's units, and the ways in which files abbreviate and scale them.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "affray/text_input.hpp"
#include "log/wording.hpp"
#include "text/units.hpp"

namespace affray {
namespace {

constexpr std::size_t longest_unit = 40;

std::string in_manifest_spelling(std::string_view unit) {
  static constexpr auto abbreviations = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"kms", "km/s"},
      {"kmps", "km/s"},
      {"cms", "cm/s"},
      {"cmps", "cm/s"},
      {"\u00b0k", "k"},
      {"gcc", "g/cm3"},
      {"gcm3", "g/cm3"},
  });
  std::string plain = lower_case(unit);
  std::erase_if(plain, [](char c) { return std::string_view(" \t^*_").find(c) != std::string_view::npos; });
  const auto* found = std::ranges::find(abbreviations, plain, [](const auto& entry) { return entry.first; });
  return found != abbreviations.end() ? std::string(found->second) : plain;
}

std::optional<double> plain_unit_size(const std::string& name, Dimension dimension) {
  if (dimension != Dimension::none) {
    return name == "cgs" ? 1 : size_of_unit(name, dimension);
  }
  if (name == "%" || name == "percent") {
    return 0.01;
  }
  return name.empty() ? std::optional(1.0) : std::nullopt;
}

}  // namespace

std::optional<double> parse_unit(std::string_view unit, Dimension dimension) {
  if (unit.size() > longest_unit) {
    return std::nullopt;
  }
  std::string text(unit.substr(std::min(unit.find_first_not_of(" \t"), unit.size())));
  for (const std::string_view power : {"10^", "10**"}) {
    if (text.starts_with(power)) {
      text.replace(0, power.size(), "1e");
    }
  }
  std::erase_if(text, [](char c) { return c == '{' || c == '}' || c == '$'; });
  std::size_t digits = std::min(text.find_first_not_of("0123456789.+-eEdD"), text.size());
  while (digits > 0 && !parse_number(text.substr(0, digits))) {
    --digits;
  }
  const double factor = digits > 0 ? parse_number(text.substr(0, digits)).value_or(0) : 1;
  const std::string name = in_manifest_spelling(text.substr(digits));
  const double size = factor * plain_unit_size(name, dimension).value_or(0);
  return std::isnormal(size) && size > 0 ? std::optional(size) : std::nullopt;
}

double unit_size(std::string_view unit, Dimension dimension, const Place& place) {
  if (const auto size = parse_unit(unit, dimension)) {
    return *size;
  }
  const std::string known = dimension == Dimension::none ? "% or none" : enumerate(unit_names(dimension));
  throw InputError(place, unit.empty() ? fmt::format("needs a unit: {}", known)
                                       : fmt::format("the unit '{}' is not {}", unit.substr(0, longest_unit), known));
}

}  // namespace affray

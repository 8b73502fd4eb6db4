#include "formats/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "affray/physics.hpp"
#include "affray/text_input.hpp"

namespace affray::model_file {
namespace {

struct Unit {
  Dimension dimension;
  std::string_view spellings;
  double size;
};

constexpr std::array<Unit, 11> units{{
    {Dimension::time, "s sec second seconds", 1},
    {Dimension::time, "min minute minutes", 60},
    {Dimension::time, "h hr hour hours", 3600},
    {Dimension::time, "d day days", cgs::day},
    {Dimension::velocity, "km/s kms-1 kms kmps", cgs::kilometre},
    {Dimension::velocity, "cm/s cms-1 cmps", 1},
    {Dimension::velocity, "m/s ms-1", 100},
    {Dimension::velocity, "c", cgs::speed_of_light},
    {Dimension::density, "g/cm3 gcm-3 g/cm³ g/cc gcc", 1},
    {Dimension::density, "kg/m3 kgm-3 kg/m³", 1e-3},
    {Dimension::temperature, "k kelvin", 1},
}};

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
  return lower;
}

std::optional<double> find_unit(std::string_view unit, Dimension dimension) {
  std::string plain = lower_case(unit);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '\t' || c == '^' || c == '*'; });
  for (const Unit& known : units) {
    if (known.dimension == dimension && std::ranges::count(split_fields(known.spellings), plain) > 0) {
      return known.size;
    }
  }
  return std::nullopt;
}

double unit_size(std::string_view unit, Dimension dimension, const Place& place) {
  if (const auto size = find_unit(unit, dimension)) {
    return *size;
  }
  std::string known;
  for (const Unit& candidate : units) {
    if (candidate.dimension == dimension) {
      known += fmt::format("{}{}", known.empty() ? "" : ", ", split_fields(candidate.spellings).front());
    }
  }
  throw InputError(place, unit.empty() ? fmt::format("needs a unit: {}", known)
                                       : fmt::format("the unit '{}' is not one of {}", unit.substr(0, 40), known));
}

double parse_quantity(std::string_view text, Dimension dimension, const Place& place) {
  constexpr std::size_t longest_number = 64;
  for (std::size_t length = std::min(text.size(), longest_number); length > 0; --length) {
    if (const auto value = parse_number(text.substr(0, length))) {
      return *value * unit_size(text.substr(length), dimension, place);
    }
  }
  throw InputError(place, fmt::format("expected a number and a unit, but found '{}'", text.substr(0, 40)));
}

}  // namespace affray::model_file

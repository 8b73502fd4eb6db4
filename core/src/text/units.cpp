#include "text/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "affray/physics.hpp"
#include "affray/text_input.hpp"
#include "log/wording.hpp"

namespace affray {
namespace {

struct Unit {
  Dimension dimension;
  /// Separated by blanks, the usual one first. They are compared after normal_form().
  std::string_view spellings;
  double in_cgs;
};

// The astronomical unit is that of IAU 2012 Resolution B2; the solar radius and luminosity, of IAU 2015 Resolution B3.
constexpr auto units = std::to_array<Unit>({
    {Dimension::length, "cm", 1},
    {Dimension::length, "m", 100},
    {Dimension::length, "km", cgs::kilometre},
    {Dimension::length, "Rsun solRad", 6.957e10},
    {Dimension::length, "au", 1.495978707e13},
    {Dimension::wavelength, "A AA Angstrom Angstroms", cgs::angstrom},
    {Dimension::wavelength, "nm", 1e-7},
    {Dimension::wavelength, "um micron microns", 1e-4},
    {Dimension::wavelength, "cm", 1},
    {Dimension::wavelength, "m", 100},
    {Dimension::time, "d day days", cgs::day},
    {Dimension::time, "h hr hour hours", 3600},
    {Dimension::time, "min minute minutes", 60},
    {Dimension::time, "s sec second seconds", 1},
    {Dimension::time, "ms", 1e-3},
    {Dimension::velocity, "km/s kms-1 km/sec", cgs::kilometre},
    {Dimension::velocity, "cm/s cms-1", 1},
    {Dimension::velocity, "m/s ms-1", 100},
    {Dimension::velocity, "c", cgs::speed_of_light},
    {Dimension::temperature, "K kelvin", 1},
    {Dimension::temperature, "kK", 1000},
    {Dimension::mass, "Msun solMass Msol", cgs::solar_mass},
    {Dimension::mass, "g", 1},
    {Dimension::mass, "kg", 1000},
    {Dimension::density, "g/cm3 gcm-3 g/cc", 1},
    {Dimension::density, "kg/m3 kgm-3", 1e-3},
    {Dimension::mass_opacity, "cm2/g cm2g-1", 1},
    {Dimension::mass_opacity, "m2/kg m2kg-1", 10},
    {Dimension::power, "erg/s ergs-1 ergs/s", 1},
    {Dimension::power, "W", 1e7},
    {Dimension::power, "Lsun solLum Lsol", 3.828e33},
    {Dimension::angle, "deg degree degrees", pi / 180},
    {Dimension::angle, "rad radian radians", 1},
});

/// Replaces the typographic characters that come with text pasted from a paper.
std::string in_ascii(std::string_view original) {
  static constexpr auto replacements = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"\u00a0", " "},        // no-break space
      {"\u2009", " "},        // thin space
      {"\u202f", " "},        // narrow no-break space
      {"\u2212", "-"},        // minus sign
      {"\u00c5", "A"},        // A with ring
      {"\u00e5", "A"},        // a with ring
      {"\xe2\x84\xab", "A"},  // angstrom sign
      {"\xcc\x8a", ""},       // combining ring
      {"\u00b5", "u"},        // micro sign
      {"\u03bc", "u"},        // mu
      {"\u00f6", "o"},        // o with diaeresis
      {"\u00b0", "deg"},
      {"\u2609", "sun"},
      {"\u2299", "sun"},
      {"\u207b", "^-"},
      {"\u00b9", "^1"},
      {"\u00b2", "^2"},
      {"\u00b3", "^3"},
  });
  std::string text(original);
  for (const auto& [from, to] : replacements) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

/// No two units of one dimension differ by case alone, so case is ignored.
std::string normal_form(std::string_view unit) {
  std::string text = lower_case(unit);
  std::erase_if(text, [](char letter) { return std::string_view(" \t^*_").find(letter) != std::string_view::npos; });
  return text;
}

bool is_spelt(const Unit& unit, const std::string& name) {
  return std::ranges::any_of(split_fields(unit.spellings),
                             [&](std::string_view spelling) { return normal_form(spelling) == name; });
}

/// Prefers a unit of the wanted dimension; one of another serves to explain the mistake.
const Unit* find_unit(const std::string& name, Dimension wanted) {
  const Unit* found = nullptr;
  for (const Unit& unit : units) {
    if ((found == nullptr || unit.dimension == wanted) && is_spelt(unit, name)) {
      found = &unit;
    }
  }
  return found;
}

/// Where the number ends: the "d" of "18d" is a unit, that of "1d5" an exponent.
std::size_t number_length(std::string_view text) {
  const auto skip = [&](std::size_t from, std::string_view letters) {
    return std::min(text.find_first_not_of(letters, from), text.size());
  };
  const std::size_t mantissa = skip(skip(0, " \t+-"), "0123456789.");
  const std::size_t digits = skip(skip(mantissa, "eEdD"), "+-");
  const std::size_t end = skip(digits, "0123456789");
  return end > digits ? end : mantissa;
}

std::string usual_spelling(const Unit& unit) { return std::string(unit.spellings.substr(0, unit.spellings.find(' '))); }

}  // namespace

std::optional<double> size_of_unit(std::string_view name, Dimension dimension) {
  const std::string plain = normal_form(in_ascii(name));
  const auto* found = std::ranges::find_if(
      units, [&](const Unit& unit) { return unit.dimension == dimension && is_spelt(unit, plain); });
  return found != units.end() ? std::optional(found->in_cgs) : std::nullopt;
}

double parse_quantity(std::string_view text, Dimension dimension, const Place& place) {
  constexpr std::size_t longest = 200;
  if (text.size() > longest) {
    throw InputError(place, fmt::format("expected a number, but found {} characters", text.size()));
  }
  const std::string plain = in_ascii(text);
  const std::size_t length = number_length(plain);
  const std::string name = normal_form(plain.substr(length));
  if (name.starts_with(',')) {
    throw InputError(place, fmt::format("'{}' has a comma; write a decimal point, and no separators", text));
  }
  const auto number = parse_number(plain.substr(0, length));
  if (!number || (dimension == Dimension::none && !name.empty())) {
    const char* unit = dimension == Dimension::none ? "without" : "with";
    throw InputError(place, fmt::format("expected a finite number {} a unit, but found '{}'", unit, text));
  }
  if (dimension == Dimension::none) {
    return *number;
  }
  const std::string mend =
      fmt::format("give the {} in {}", dimension_name(dimension), enumerate(unit_names(dimension)));
  if (name.empty()) {
    throw InputError(place, fmt::format("'{}' has no unit; {}", text, mend));
  }
  const Unit* unit = find_unit(name, dimension);
  if (unit == nullptr) {
    throw InputError(place, fmt::format("'{}' has an unknown unit; {}", text, mend));
  }
  if (unit->dimension != dimension) {
    throw InputError(place, fmt::format("'{}' has a unit of {}; {}", text, dimension_name(unit->dimension), mend));
  }
  const double value = *number * unit->in_cgs;
  if (!std::isfinite(value)) {
    throw InputError(place, fmt::format("'{}' is too large", text));
  }
  return value;
}

std::string format_quantity(double value, Dimension dimension) {
  const auto* unit = std::ranges::find(units, dimension, &Unit::dimension);
  return unit == units.end() ? fmt::format("{:.9g}", value)
                             : fmt::format("{:.9g} {}", value / unit->in_cgs, usual_spelling(*unit));
}

std::string dimension_name(Dimension dimension) {
  constexpr std::array names{"number", "length",  "wavelength",       "time",  "velocity", "temperature",
                             "mass",   "density", "opacity per mass", "power", "angle"};
  static_assert(names.size() == static_cast<std::size_t>(Dimension::angle) + 1);
  return names.at(static_cast<std::size_t>(dimension));
}

std::vector<std::string> unit_names(Dimension dimension) {
  std::vector<std::string> names;
  for (const Unit& unit : units) {
    if (unit.dimension == dimension) {
      names.push_back(usual_spelling(unit));
    }
  }
  return names;
}

}  // namespace affray

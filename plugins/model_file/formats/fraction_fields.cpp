#include "formats/fraction_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/erase.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <utility>

namespace affray::model_file {
namespace {

double fraction_unit(const ColumnLabel& label, const Place& header) {
  const std::string unit = lower_case(label.unit);
  if (const auto size = unit.empty() ? 1 : parse_unit(unit, Dimension::none)) {
    return *size;
  }
  if (unit != "-" && unit != "g/g" && unit != "fraction" && unit != "mass fraction") {
    warn({header.file, header.line, label.name},
         fmt::format("'{}' is no unit of a mass fraction, and is ignored", label.unit));
  }
  return 1;
}

/// Leaves the symbol and the digits, of "⁵⁶Ni mass fraction" as of "Ni-56".
std::string without_ornaments(std::string_view label) {
  constexpr auto raised_digits = std::to_array<std::string_view>({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});
  std::string plain = lower_case(label);
  std::erase_if(plain, [](char c) { return std::string_view("-_ ^{}$()[]").find(c) != std::string_view::npos; });
  for (std::size_t digit = 0; digit < raised_digits.size(); ++digit) {
    boost::replace_all(plain, raised_digits.at(digit), std::to_string(digit));
  }
  for (const char* word : {"–", "massfraction", "massfrac"}) {
    boost::erase_first(plain, word);
  }
  return plain;
}

}  // namespace

void FractionFields::add(const Place& header, const ColumnLabel& label, const Species& species) {
  if (std::ranges::count(fields_, species, &Field::species) > 0) {
    throw InputError(header, fmt::format("two columns are named {}", species_name(species)));
  }
  fields_.push_back({label, fraction_unit(label, header), species, &composition_.column_for(species)});
}

void FractionFields::allow_negative_remainders() {
  for (Field& field : fields_) {
    const auto is_its_isotope = [&](const Field& other) {
      return other.species.atomic_number == field.species.atomic_number && other.species.mass_number > 0;
    };
    field.may_be_negative = field.species.mass_number == 0 && std::ranges::any_of(fields_, is_its_isotope);
  }
}

float FractionFields::value_of(const ModelText& text, const Field& field) {
  const std::size_t index = field.label.field;
  if (index >= text.fields().size() || text.fields()[index].empty()) {
    return 0;
  }
  if (allows_nan_ && lower_case(text.fields()[index]) == "nan") {
    if (!std::exchange(has_met_nan_, true)) {
      warn(text.place(species_name(field.species)), "is NaN (the first such value); it is taken as zero, as in TARDIS");
    }
    return 0;
  }
  const double value = text.number(field.label, field.unit, "a mass fraction");
  if (!field.may_be_negative || value <= -1 || value >= 0 || as_mass_fraction(value)) {
    return text.mass_fraction(value, index);
  }
  if (!std::exchange(has_met_negative_, true)) {
    warn(text.place(species_name(field.species)),
         fmt::format("is negative ({:.3g}, the first such value); it is set against the element's listed isotopes",
                     value));
  }
  return static_cast<float>(value);
}

double FractionFields::read(const ModelText& text, std::size_t cell) {
  double sum = 0;
  for (const Field& field : fields_) {
    const float fraction = value_of(text, field);
    CompositionBuilder::add(*field.column, cell, fraction);
    sum += fraction;
  }
  return sum;
}

std::optional<Species> species_of_label(std::string_view label) {
  const bool has_prefix = label.size() > 1 && (label[0] == 'X' || label[0] == 'x') &&
                          (label[1] < 'a' || label[1] > 'z') && lower_case(label.substr(0, 2)) != "xe";
  const std::string plain = without_ornaments(label.substr(has_prefix ? 1 : 0));
  const std::size_t letters = std::min(plain.find_first_not_of("0123456789"), plain.size());
  return parse_species(plain.substr(letters) + plain.substr(0, letters));
}

}  // namespace affray::model_file

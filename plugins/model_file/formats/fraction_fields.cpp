#include "formats/fraction_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace affray::model_file {

void FractionFields::add(const ModelText& text, std::size_t field, const Species& species) {
  if (std::ranges::count(fields_, species, &Field::species) > 0) {
    text.fail(fmt::format("two columns are named {}", species_name(species)));
  }
  fields_.push_back({field, species, &composition_.column_for(species)});
}

void FractionFields::add_elements(const ModelText& text, std::size_t first) {
  constexpr std::size_t elements = 118;
  if (text.fields().size() <= first || text.fields().size() - first > elements) {
    text.fail(fmt::format("expected an index and 1 to {} mass fractions, but found {} fields", elements,
                          text.fields().size()));
  }
  for (std::size_t field = first; field < text.fields().size(); ++field) {
    add(text, field, {static_cast<int>(field - first) + 1, 0});
  }
}

void FractionFields::allow_negative_remainders() {
  for (Field& field : fields_) {
    const auto is_its_isotope = [&](const Field& other) {
      return other.species.atomic_number == field.species.atomic_number && other.species.mass_number > 0;
    };
    field.may_be_negative = field.species.mass_number == 0 && std::ranges::any_of(fields_, is_its_isotope);
  }
}

void FractionFields::read(const ModelText& text, std::size_t cell) {
  for (const Field& field : fields_) {
    const double remainder = field.may_be_negative ? parse_number(text.fields()[field.index]).value_or(0) : 0;
    const bool is_negative = remainder > -1 && !as_mass_fraction(remainder) && remainder < 0;
    if (is_negative && !std::exchange(has_warned_, true)) {
      warn(text.place(species_name(field.species)),
           fmt::format("is negative ({:.3g}, the first such value); it is set against the element's listed isotopes",
                       remainder));
    }
    CompositionBuilder::add(*field.column, cell,
                            is_negative ? static_cast<float>(remainder) : text.mass_fraction(field.index));
  }
}

std::optional<Species> species_of_label(std::string_view label) {
  if (label.starts_with("X_") || label.starts_with("x_")) {
    label.remove_prefix(2);
  }
  const std::size_t letters = std::min(label.find_first_not_of("0123456789"), label.size());
  return parse_species(std::string(label.substr(letters)).append(label.substr(0, letters)));
}

}  // namespace affray::model_file

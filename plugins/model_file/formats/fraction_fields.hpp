#pragma once

#include "formats/model_text.hpp"

namespace affray::model_file {

/// The fields of a record that are mass fractions.
class FractionFields {
 public:
  explicit FractionFields(CompositionBuilder& composition) : composition_(composition) {}

  /// Refuses a species that is named twice.
  void add(const ModelText& text, std::size_t field, const Species& species);
  /// Fields from `first` to the end of the current record are the elements from hydrogen on.
  void add_elements(const ModelText& text, std::size_t first);
  /// Converters that subtract isotopes from their element can leave it negative. Accept that, with a warning.
  void allow_negative_remainders();
  void read(const ModelText& text, std::size_t cell);

 private:
  struct Field {
    std::size_t index;
    Species species;
    CompositionBuilder::Column* column;
    bool may_be_negative = false;
  };

  CompositionBuilder& composition_;
  std::vector<Field> fields_;
  bool has_warned_ = false;
};

/// Reads "Ni56", "56Ni" or "X_Ni56".
std::optional<Species> species_of_label(std::string_view label);

}  // namespace affray::model_file

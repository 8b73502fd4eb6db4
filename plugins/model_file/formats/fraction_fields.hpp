#pragma once

#include "formats/model_text.hpp"

namespace affray::model_file {

/// The fields of a record that are mass fractions.
class FractionFields {
 public:
  explicit FractionFields(CompositionBuilder& composition) : composition_(composition) {}

  /// Refuses a species that is named twice. The label may announce percentages or logarithms.
  void add(const Place& header, const ColumnLabel& label, const Species& species);
  /// Converters that subtract isotopes from their element can leave it negative. Accept that, with a warning.
  void allow_negative_remainders();
  /// TARDIS takes NaN for zero. Do so too, with a warning.
  void allow_nan() { allows_nan_ = true; }
  /// Returns their sum. A field that is empty, or beyond the end of the record, is zero.
  double read(const ModelText& text, std::size_t cell);

 private:
  struct Field {
    ColumnLabel label;
    double unit;
    Species species;
    CompositionBuilder::Column* column;
    bool may_be_negative = false;
  };

  float value_of(const ModelText& text, const Field& field);

  CompositionBuilder& composition_;
  std::vector<Field> fields_;
  bool allows_nan_ = false;
  bool has_met_nan_ = false;
  bool has_met_negative_ = false;
};

/// Reads "Ni56", "56Ni", "Ni-56", "^{56}Ni", "X_Ni56", "XNi56" or "X(Ni56)".
std::optional<Species> species_of_label(std::string_view label);

}  // namespace affray::model_file

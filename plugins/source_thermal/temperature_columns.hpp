#pragma once

#include "affray/text_input.hpp"

namespace affray::thermal {

/// Where the rows of a temperature table hold what. Without names, they are two: km/s and K.
struct TemperatureColumns {
  /// Reads up to the first row.
  explicit TemperatureColumns(TableReader& table);

  /// Of the current record, in cm/s and K.
  double velocity_in(const TableReader& table) const;
  double temperature_in(const TableReader& table) const;

  ColumnLabel velocity{0};
  ColumnLabel temperature{1};
  /// If the rows are shells with two edges. Their temperatures hold in the middle.
  std::optional<ColumnLabel> inner_velocity{};
  /// If the temperature is that of dilute radiation.
  std::optional<ColumnLabel> dilution{};
  double velocity_unit = 0;
  double inner_velocity_unit = 0;
  double temperature_unit = 0;
  /// 0 if no line names them.
  std::size_t named = 0;
};

}  // namespace affray::thermal

#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "affray/species.hpp"
#include "affray/text_input.hpp"

namespace affray::model_file {

/// What the columns of a table of shells mean.
struct ShellColumns {
  struct Quantity {
    ColumnLabel label;
    double unit;
  };

  /// Warns of the columns that it does not know.
  explicit ShellColumns(const TableHeader& header);

  /// For TableReader::read_header(): 0 unless there is a velocity and a density.
  static std::size_t rate(std::span<const ColumnLabel> labels);
  static bool is_velocity(const ColumnLabel& label);
  static bool is_density(const ColumnLabel& label);

  Place place;
  std::size_t count;
  std::optional<Quantity> velocity{};
  bool velocity_is_central = false;
  std::optional<Quantity> inner_velocity{};
  std::optional<Quantity> density{};
  std::optional<Quantity> temperature{};
  /// Only if the temperature is TARDIS's t_rad.
  std::optional<Quantity> dilution{};
  std::vector<std::pair<ColumnLabel, Species>> species{};
};

}  // namespace affray::model_file

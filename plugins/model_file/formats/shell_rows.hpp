#pragma once

#include <string>
#include <vector>

#include "formats/fraction_fields.hpp"

namespace affray::model_file {

struct ColumnLabel {
  std::string name{};
  std::string unit{};
};

/// What the first row of a table of shells stands for.
enum class FirstRow {
  inner_boundary,  ///< only its velocity counts, as in TARDIS
  shell,           ///< it reaches down to the centre, or to its inner velocity
};

bool is_velocity(const ColumnLabel& label);
bool is_density(const ColumnLabel& label);

/// Reads the rest of the text as one shell in each row, and sets the mesh and the gas of `model`.
void read_shell_rows(ModelText& text, const std::vector<ColumnLabel>& labels, FirstRow first_row, CellModel& model);

/// The character between the fields of a header line; a blank if it has no semicolon, comma or tab.
char separator_of(std::string_view line);

}  // namespace affray::model_file

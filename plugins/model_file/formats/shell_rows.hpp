#pragma once

#include "formats/model_text.hpp"
#include "formats/shell_columns.hpp"

namespace affray::model_file {

enum class ShellLayout {
  tardis,  ///< of the first row only the velocity counts, as the inner boundary
  table,   ///< the innermost shell reaches down to the centre or to its inner velocity, and may come first or last
};

/// Reads the rest of the text as one shell in each row, and returns their number. It sets those parts of `model` that
/// have a column: the mesh, the density, the temperature and the composition.
std::size_t read_shell_rows(ModelText& text, const ShellColumns& columns, ShellLayout layout, CellModel& model);

/// Refuses a table that lacks its velocity or its density.
void require_column(const ShellColumns& columns, const std::optional<ShellColumns::Quantity>& column,
                    std::string_view name);

}  // namespace affray::model_file

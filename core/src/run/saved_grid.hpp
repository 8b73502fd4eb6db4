// A resumed run keeps the grid that it began on, even if a geometry's defaults have changed since.
#pragma once

#include <optional>

#include "stage/journal.hpp"
#include "stage/setup.hpp"

namespace affray {

/// Has every checkpoint hold the grid, which must outlive the journal.
void keep_grid(Journal& journal, const Grid& grid);
/// The checkpoint's grid, if that is not the setup's.
std::optional<Grid> other_saved_grid(Journal& journal, const Setup& setup);

}  // namespace affray

#pragma once

#include "cell_model.hpp"

namespace affray::model_file {

/// Homologous, adiabatic expansion: the density falls as t⁻³ and the temperature as 1/t. The temperatures of a file
/// that states no time are taken to hold at the epoch.
void expand_to(CellModel& model, double epoch);

/// Runs the decay chains for `elapsed` seconds. Backwards, it throws an InputError at `place` if a cell holds less of
/// a decay product than that time would have made.
void decay(CellModel& model, double elapsed, const Place& place);

}  // namespace affray::model_file

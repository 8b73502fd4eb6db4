#pragma once

#include <vector>

#include "affray/solver.hpp"

namespace affray {

/// The masses in the model and on the grid, in solar masses, as far as the model knows them. Logs them, with a warning
/// if they differ.
std::vector<Statistic> account_for_mass(const Gas& gas);

}  // namespace affray

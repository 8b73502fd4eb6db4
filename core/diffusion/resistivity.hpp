#pragma once

#include <span>
#include <vector>

#include "cells.hpp"

namespace affray::equilibrium {

/// 1/D of each cell, in 1/cm, for the grey diffusion that guides an iteration. It is 3χ + 2/r, whose second term makes
/// J fall as 1/r² where the gas is thin, and it is less in the cubes of a sharp surface.
std::vector<double> resistivities(const Gas& gas, const Cells& cells, std::span<const double> extinction);

}  // namespace affray::equilibrium

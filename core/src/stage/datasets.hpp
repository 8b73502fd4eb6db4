// Datasets that more than one kind of run reports.
#pragma once

#include <string>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"
#include "result/result.hpp"
#include "stage/stokes.hpp"

namespace affray {

/// For a change of unit.
std::vector<double> scaled(std::vector<double> values, double factor);

/// `group` ends with a slash.
void add_scalars(Result& result, const std::string& group, const std::vector<Statistic>& scalars);
/// `stokes_q` and `stokes_u` in that group, if there are any. `factor` converts them to the unit.
void add_stokes(Result& result, const std::string& group, const std::string& unit, const Stokes& stokes, double factor,
                const Shape& shape);
/// `wavelength`, `spectrum/theta` and `spectrum/phi`.
void add_wavelengths_and_observers(Result& result, const Manifest& manifest);
/// All of `structure/` that the mapping gives: the grid, the time, the density and the composition.
void add_mapped_gas(Result& result, const Gas& gas);

}  // namespace affray

// Datasets that more than one kind of run reports.
#pragma once

#include <string>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"
#include "result/result.hpp"

namespace affray {

/// For a change of unit.
std::vector<double> scaled(std::vector<double> values, double factor);

/// `group` ends with a slash.
void add_scalars(Result& result, const std::string& group, const std::vector<Statistic>& scalars);
/// `wavelength`, `spectrum/theta` and `spectrum/phi`.
void add_wavelengths_and_observers(Result& result, const Manifest& manifest);
/// All of `structure/` that the mapping gives: the grid, the time, the density and the composition.
void add_mapped_gas(Result& result, const Gas& gas);

}  // namespace affray

#pragma once

#include <optional>
#include <string>

#include "affray/solver.hpp"
#include "common/options.hpp"

// The march solves coherent scattering in one pass from blue to red, holding the radiation field at one wavelength.
namespace affray::affine {

/// Why the march cannot solve this problem, or nothing if it can.
std::optional<std::string> march_obstacle(const Medium& medium);

Cost march_cost(Medium& medium, const Request& request, const Options& options);
Solution march(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

#pragma once

#include "march.hpp"

namespace affray::cmf1d {

/// Hands over each cell's mean J, on the evenly spaced steps that cover the requested wavelengths.
void deliver(Medium& medium, const Request& request, const Material& material, const RaySet& rays, const Field& field);

}  // namespace affray::cmf1d

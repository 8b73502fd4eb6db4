#pragma once

#include "march/plan.hpp"

namespace affray::affine {

/// Solves coherent scattering in one pass from blue to red, holding the radiation field at one wavelength.
Solution march(Medium& medium, const Request& request, const Options& options);

}  // namespace affray::affine

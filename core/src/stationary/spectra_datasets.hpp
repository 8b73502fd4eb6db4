#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Reports the outcome's solution: spectra, probes, images, the iterations' errors and the solver's statistics.
void add_spectra(Outcome& outcome, const Setup& setup);

}  // namespace affray

#pragma once

#include <memory>

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// The grid of a light curve. It first refuses a model or plugins that cannot have one.
Grid lay_out_for_curve(Setup& setup);

/// The stages of a run with `times`. The gas must be mapped.
std::vector<std::unique_ptr<Stage>> curve_stages(Setup& setup);

}  // namespace affray

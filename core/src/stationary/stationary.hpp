#pragma once

#include <memory>
#include <vector>

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Starts the medium, and lists the stages that give the spectra at one epoch. They refer to `setup`.
std::vector<std::unique_ptr<Stage>> stationary_stages(Setup& setup);

}  // namespace affray

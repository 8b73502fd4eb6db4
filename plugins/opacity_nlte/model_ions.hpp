#pragma once

#include <span>
#include <vector>

#include "affray/parameters.hpp"
#include "model_ion.hpp"
#include "saha.hpp"

namespace affray::nlte {

/// Every ion of the elements, numbered as in `stages`, as the plugin's settings ask. `bin_width` is in ln λ.
std::vector<ModelIon> make_model_ions(std::span<const lte::Element> elements, const lte::IonisationStages& stages,
                                      const Settings& settings, double bin_width);

}  // namespace affray::nlte

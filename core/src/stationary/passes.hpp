// A pass is one call of the solver's solve().
#pragma once

#include "stage/setup.hpp"

namespace affray {

enum class Light { unpolarised, polarised };

/// That in which the manifest wants its spectra.
Light light_of(const Setup& setup);

/// The cost of so many passes on a rank alone. Stages choose by it, so that no answer depends on the number of ranks.
Cost cost_of_passes(const Setup& setup, const Request& request, std::size_t count = 1,
                    Light light = Light::unpolarised);
/// Each rank's part of such a cost.
Cost cost_per_rank(const Setup& setup, const Cost& alone);

/// On all ranks. `medium` is the setup's, or a view of it.
Solution solve_pass(const Setup& setup, Medium& medium, Request request, Checkpoints& checkpoints,
                    Light light = Light::unpolarised);

}  // namespace affray

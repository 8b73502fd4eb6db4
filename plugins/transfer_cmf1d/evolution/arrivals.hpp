#pragma once

#include <cstddef>
#include <span>

#include "affray/evolution.hpp"
#include "chords.hpp"

namespace affray::cmf1d {

/// With room for all that leaves in a step, and no light yet.
Emergence dark_emergence(const Chords& chords, const TimeStep& step, std::size_t observers);

/// Books what the step's diagonal of this index has let out, as [chord][bin], at the times when observers receive it.
void record_arrivals(const Chords& chords, const TimeStep& step, std::size_t diagonal, std::span<const float> escaped,
                     Emergence& emergence);

}  // namespace affray::cmf1d

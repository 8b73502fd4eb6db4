// A result lists the warnings of its run, the gravest first. A warning says here how grave it is.
#pragma once

#include <string_view>

#include "affray/api.hpp"
#include "affray/log.hpp"

namespace affray {

/// What a warning puts in doubt, from the mildest to the gravest. Checkpoints hold the numbers.
enum class Doubt {
  job = 0,          ///< how the run is carried out, and not its answer
  ingredient = 10,  ///< something that enters the answer, such as the mass on the grid
  spectra = 20,     ///< the answer itself
  validity = 30,    ///< whether the physics applies
  convergence = 40,
};

/// What a warning counts as if it gives no figure. The log_warning() of log.hpp doubts an ingredient by this much.
inline constexpr double unstated_share = 0.02;

/// `share` is the part that is in doubt, from 0 to 1. It ranks the warnings of one kind.
AFFRAY_API void log_warning(Doubt doubt, std::string_view message, double share = unstated_share);

}  // namespace affray

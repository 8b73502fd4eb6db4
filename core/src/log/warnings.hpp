#pragma once

#include <string>
#include <vector>

#include "affray/warning.hpp"

// The record of what log_warning() has said, for the result.
namespace affray {

struct Warning {
  std::string text{};
  Doubt doubt = Doubt::ingredient;
  double share = unstated_share;
};

/// Thread-safe. The same words are kept once, where they rank highest. Returns whether the record has changed.
bool record_warning(Warning warning);
/// Each on one line, the gravest first, and equals in the order of the log.
std::vector<Warning> ranked_warnings();
/// Their texts.
AFFRAY_API std::vector<std::string> recorded_warnings();
AFFRAY_API void forget_warnings();

}  // namespace affray

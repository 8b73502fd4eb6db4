#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "affray/api.hpp"

// The record of what log_warning() has said, for the result.
namespace affray {

/// Thread-safe. The same words are kept once.
void record_warning(std::string_view message);
/// Each on one line, the gravest first, and equals in the order of the log.
AFFRAY_API std::vector<std::string> recorded_warnings();
AFFRAY_API void forget_warnings();

/// Whether it concerns how the job is run, and not its answer.
bool is_about_the_job(std::string_view warning);

}  // namespace affray

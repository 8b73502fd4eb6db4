#pragma once

#include "job/provenance.hpp"
#include "run/synthesis.hpp"
#include "system/output_file.hpp"

namespace affray {

/// The root attribute `affray_result`.
inline constexpr int result_format = 1;

AFFRAY_API std::string program_version();
/// The layout is in docs/results.md.
AFFRAY_API void write_result(const OutputFile& output, const Synthesis& synthesis, const Outcome& outcome,
                             const Provenance& provenance = {}, const std::vector<std::string>& warnings = {});

}  // namespace affray

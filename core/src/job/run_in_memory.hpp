#pragma once

#include <functional>
#include <optional>
#include <string>

#include "run/synthesis.hpp"

namespace affray {

/// Returns the bytes of a result file, and writes none. It asks `must_stop` now and then, on this thread, and throws
/// Stopped if so. The record of warnings is the process's, so there is one such run at a time.
AFFRAY_API std::string run_in_memory(Manifest manifest, const std::optional<EarlierGas>& start,
                                     const std::function<bool()>& must_stop);

}  // namespace affray

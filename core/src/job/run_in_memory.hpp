#pragma once

#include <functional>
#include <optional>
#include <string>

#include "run/synthesis.hpp"

namespace affray {

/// What an opacity hands on to a later run.
struct Bequest {
  std::string plugin{};
  std::string state{};
};

/// Returns the bytes of a result file, and writes none. It asks `must_stop` now and then, on this thread, and throws
/// Stopped if so. The record of warnings is the process's, so there is one such run at a time.
///
/// `bequest` comes as that of the run which gave `start`, and leaves as this one's.
AFFRAY_API std::string run_in_memory(Manifest manifest, const std::optional<EarlierGas>& start, Bequest& bequest,
                                     const std::function<bool()>& must_stop);

}  // namespace affray

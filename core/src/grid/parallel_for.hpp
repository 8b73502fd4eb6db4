#pragma once

#include <algorithm>
#include <cstddef>

#include "affray/toolkit/parallel.hpp"

namespace affray {

/// Calls `body(first, end)` on all threads for chunks that cover 0 to `count`, and rethrows the first exception.
template <class Body>
void for_chunks(std::size_t count, const Body& body) {
  toolkit::parallel_ranges(count, std::clamp<std::size_t>(count / 256, 1, 256), body);
}

}  // namespace affray

#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>

namespace affray {

/// Calls `body(first, end)` on all threads for chunks that cover 0 to `count`, and rethrows the first exception.
template <class Body>
void for_chunks(std::size_t count, const Body& body) {
  const std::size_t chunk = std::clamp<std::size_t>(count / 256, 1, 256);
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic)
  for (std::size_t first = 0; first < count; first += chunk) {
    try {
      if (!failed) {
        body(first, std::min(count, first + chunk));
      }
    } catch (...) {
      if (!failed.exchange(true)) {
        failure = std::current_exception();
      }
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace affray

#pragma once

#include <omp.h>

#include <cstddef>

#include "affray/toolkit/parallel.hpp"

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace affray::affine {

/// Wien tails and opaque layers underflow all the time, and denormal arithmetic is up to a hundred times slower.
class FlushDenormals {
 public:
#if defined(__SSE__)
  FlushDenormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | flush_and_treat_as_zero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_and_treat_as_zero = 0x8040;
  unsigned saved_;
#endif
};

inline std::size_t thread_count() { return static_cast<std::size_t>(omp_get_max_threads()); }

/// Calls body(index, thread) for every index below `count`, and rethrows the first exception. Threads take indices as
/// they become free, so a sum that must be repeatable is kept for each index, not for each thread.
template <class Body>
void parallel_for(std::size_t count, const Body& body) {
  toolkit::ExceptionRelay relay;
#pragma omp parallel if (count > 1)
  {
    [[maybe_unused]] const FlushDenormals flush;
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
#pragma omp for schedule(dynamic) nowait
    for (std::size_t index = 0; index < count; ++index) {
      relay.run([&] { body(index, thread); });
    }
  }
  relay.rethrow();
}

/// Calls body(first, length, thread) for consecutive pieces, `piece` long, of the indices below `count`.
template <class Body>
void parallel_pieces(std::size_t count, std::size_t piece, const Body& body) {
  parallel_for((count + piece - 1) / piece, [&](std::size_t index, std::size_t thread) {
    const std::size_t first = index * piece;
    body(first, count - first < piece ? count - first : piece, thread);
  });
}

}  // namespace affray::affine

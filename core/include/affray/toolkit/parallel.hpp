// Part of the toolkit: a plugin that includes it links Affray::toolkit, which brings OpenMP.
#pragma once

#include <atomic>
#include <cstddef>
#include <exception>

namespace affray::toolkit {

/// Carries the first exception out of a parallel region, which it could not leave without ending the program.
class ExceptionRelay {
 public:
  /// Calls body(), unless an earlier call has thrown. For any number of threads at once.
  template <class Body>
  void run(const Body& body) noexcept {
    try {
      if (!failed_) {
        body();
      }
    } catch (...) {
      if (!failed_.exchange(true)) {
        first_ = std::current_exception();
      }
    }
  }

  /// After the region.
  void rethrow() const {
    if (first_) {
      std::rethrow_exception(first_);
    }
  }

 private:
  std::atomic<bool> failed_ = false;
  std::exception_ptr first_;
};

/// Calls body(index) for every index below `count`, and rethrows the first exception. Threads take indices as they
/// become free, so a sum that must be repeatable is kept for each index, not for each thread.
template <class Body>
void parallel_for(std::size_t count, const Body& body) {
  ExceptionRelay relay;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (std::size_t index = 0; index < count; ++index) {
    relay.run([&] { body(index); });
  }
  relay.rethrow();
}

/// Calls body(first, end) in the same way for consecutive ranges, at most `length` long, that cover 0 to `count`.
template <class Body>
void parallel_ranges(std::size_t count, std::size_t length, const Body& body) {
  parallel_for((count + length - 1) / length, [&](std::size_t index) {
    const std::size_t first = index * length;
    body(first, count - first < length ? count : first + length);
  });
}

}  // namespace affray::toolkit

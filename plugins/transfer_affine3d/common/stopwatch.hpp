#pragma once

#include <chrono>

namespace affray::affine {

/// Adds up the wall-clock time of the calls that it is given.
class Stopwatch {
 public:
  template <class Work>
  void time(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  double seconds() const { return seconds_; }

 private:
  double seconds_ = 0;
};

}  // namespace affray::affine

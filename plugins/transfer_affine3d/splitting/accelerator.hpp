#pragma once

#include <deque>

#include "common/arrays.hpp"

namespace affray::affine {

/// Drives the fixed-point iteration x ← x + f(x) by Anderson's method, which is Ng's with a sliding memory and for a
/// linear problem matches GMRES. With a `depth` of zero it takes the plain step.
class Accelerator {
 public:
  explicit Accelerator(std::size_t depth) : depth_(depth) {}

  /// Moves `x` on, and returns an estimate of the weighted error that it had.
  ///
  /// A small f does not mean a small error: in a slow mode they differ by 1/(1 − ρ). The largest |Δx|/|Δf| seen
  /// between iterates measures that factor. It is unknown at the first call, which returns at least 1 unless f is 0.
  double advance(FloatArray& x, const FloatArray& f, const FloatArray& weights);

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& amplification_& changes_;
  }

 private:
  struct Change {
    FloatArray x;
    FloatArray f;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& x& f;
    }
  };

  std::size_t depth_;
  double amplification_ = 1;
  /// Differences between iterates, oldest first. Between calls the newest holds the step taken, and f before it.
  std::deque<Change> changes_;
};

}  // namespace affray::affine

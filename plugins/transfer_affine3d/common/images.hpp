#pragma once

#include <span>
#include <vector>

#include "affray/solver.hpp"

namespace affray::affine {

/// The images that a request asks for, summed from one ray through the centre of each pixel.
class Images {
 public:
  /// `samples` are the observer-frame wavelengths of the rays' occupation numbers. Each row of Stokes photons counts as
  /// a further set of observers.
  Images(const Request& request, const WavelengthBins& samples, std::size_t stokes = 1);

  /// Of one observer; 0 if no image is wanted.
  std::size_t pixels() const { return side_ * side_; }
  /// Where the pixel's ray passes closest to the centre.
  Vec3 closest(const Vec3& observer, std::size_t pixel, double half_side) const;
  /// `values` start at the sample `first`. Threads may work on different observers.
  void add(std::size_t observer, std::size_t pixel, std::span<const float> values, double weight, std::ptrdiff_t first);

  std::vector<double>& values() { return values_; }
  std::span<double> of(std::size_t observer) {
    return {values_.data() + observer * responses_.size() * pixels(), responses_.size() * pixels()};
  }

 private:
  std::size_t side_;
  /// For each band and sample, ∫ I_λ dλ for an occupation number of one.
  std::vector<std::vector<double>> responses_;
  std::vector<double> values_;
};

}  // namespace affray::affine

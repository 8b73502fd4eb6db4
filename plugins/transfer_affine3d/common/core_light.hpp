#pragma once

#include <span>

#include "affray/solver.hpp"
#include "common/arrays.hpp"
#include "common/stencil.hpp"

namespace affray::affine {

/// The comoving occupation number that leaves the core, B + μ dB/dτ, over its surface and some bins.
class CoreLight {
 public:
  /// `bins` must be the ones that `medium` has tabulated.
  CoreLight(const Medium& medium, const WavelengthBins& bins);

  /// Dark, in so many bins.
  CoreLight(const Medium& medium, std::size_t bins);

  /// Sets the bins from `first` on to the means of `group` bins each of `fine`.
  void take_means(const CoreLight& fine, std::size_t group, std::size_t first);

  /// The patches of the surface around the point in the direction `outwards`.
  static Stencil patches(const Medium& medium, const Vec3& outwards);

  /// For every bin, at `offset` bins (−1 to 1) redward of its centre. `mu` is the comoving cosine to the normal.
  void emit(const Stencil& patches, double mu, double offset, std::span<float> out) const;
  /// B and dB/dτ in one bin.
  std::array<float, 2> terms(const Stencil& patches, std::size_t bin) const;

 private:
  Table thermal_;
  Table gradient_;
};

}  // namespace affray::affine

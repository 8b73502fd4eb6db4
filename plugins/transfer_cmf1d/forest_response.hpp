#pragma once

#include <span>
#include <vector>

#include "lanes.hpp"
#include "rays.hpp"

namespace affray::cmf1d {

/// ∂excess/∂source in a line forest. It depends only on the opacities, so it is found for a batch of bins at once, each
/// in a lane of a vector of floats.
///
/// Two things keep their rounding harmless. The response to a uniform source is summed by itself, and one entry of each
/// row follows from it, so that opaque gas conserves photons. And a thin shell sums only its departure from vacuum.
class ForestResponse {
 public:
  /// What the kernel needs of a piece. Measures are over the shell's whole.
  struct Crossing {
    float length;
    float height_from;
    float height_to;
    /// Of the excess near the piece's start and near its end, on the inner and on the outer face.
    float start_inner, end_inner, start_outer, end_outer;
    std::uint16_t shell;
    bool starts_bin;
    bool ends_bin;
  };

  struct Batch {
    std::vector<Lanes> extinction;  ///< for each shell
    /// Laid out as the matrix, but with the response to a uniform source in the column of each row's own inner face.
    std::vector<Lanes> sums;
  };

  explicit ForestResponse(const RaySet& rays);

  Batch empty_batch() const;
  /// Finds the sums from the extinction. Thread-safe.
  void fill(Batch& bins) const;
  /// Sets matrix() to one bin of a batch.
  void select(const Batch& bins, std::size_t lane);
  const BandMatrix& matrix() const { return matrix_; }

 private:
  const RaySet& rays_;
  std::vector<Crossing> crossings_;
  /// For each shell, the extinction below which all its pieces are thin.
  std::vector<float> thin_below_;
  /// For each face, its response in vacuum to the source on its shell's outer face.
  std::vector<double> in_vacuum_;
  BandMatrix matrix_;
};

}  // namespace affray::cmf1d

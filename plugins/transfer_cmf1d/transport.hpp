#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lanes.hpp"
#include "material.hpp"
#include "rays.hpp"

namespace affray::cmf1d {

/// What a march carries from one wavelength step to the next. It starts dark.
struct Light {
  /// Differences: the intensity at both ends of every piece.
  std::vector<double> last{};
  std::vector<double> before_last{};
  /// Bins: what enters each slot of a ForestSweep. Only those of the pieces that start a bin outlast a step.
  AlignedFloats entering{};
  /// For each beam, in the last step.
  std::vector<double> at_turn{};
  std::vector<double> at_exit{};

  Light(const RaySet& rays, Coupling::Kind kind);
};

/// The formal solution on a set of rays, at one wavelength step after another.
///
/// The "excess" of a face is the integral of I − S under the face's tent function; divided by RaySet::volumes it is
/// J − S. The same tents interpolate S, so photons are conserved and thick shells reach the diffusion limit.
class Transport {
 public:
  enum class Sense { to_red, to_blue, at_rest };

  static std::unique_ptr<Transport> create(const Material& material, const RaySet& rays, Sense sense);
  virtual ~Transport() = default;

  /// Returns false if the opacities and the wavelength coupling are those of the last call.
  virtual bool prepare(std::size_t step) = 0;
  /// `source` and `excess` are for each face, and `inflow` for each beam.
  virtual void sweep(std::span<const double> source, std::span<const double> inflow, Light& light,
                     std::span<double> excess) = 0;
  /// The same, but `light` moves on to this step. Since prepare(), only the source may have changed.
  virtual void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
                       std::span<double> excess) = 0;
  /// ∂excess/∂source, between faces: the whole Λ operator of this step, less the identity.
  virtual const BandMatrix& response() = 0;
};

/// A matrix between faces, with room for the light of the shells in each one's `reach`.
BandMatrix face_matrix(const std::vector<Range>& reach);

}  // namespace affray::cmf1d

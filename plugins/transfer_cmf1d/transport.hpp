#pragma once

#include <span>
#include <vector>

#include "attenuation.hpp"
#include "rays.hpp"

namespace affray::cmf1d {

/// How one wavelength step receives the light of the steps before it.
struct Coupling {
  enum class Kind {
    none,         ///< as in gas at rest
    differences,  ///< ∂I/∂ln λ = now · I − last · I₋₁ + before_last · I₋₂
    bins,         ///< photons pass from bin to bin where the pieces say so
  };

  Kind kind = Kind::none;
  double now = 0;
  double last = 0;
  double before_last = 0;

  /// The second-order backward difference, over the gaps in ln λ to the last step and from that to the one before.
  static Coupling backward_difference(double gap, double gap_before);
  bool operator==(const Coupling&) const = default;
};

/// What a march carries from one wavelength step to the next. It starts dark.
struct Light {
  /// Differences: the intensity at both ends of every piece. Bins: what waits to enter each piece that starts a bin.
  std::vector<double> last{};
  std::vector<double> before_last{};
  /// For each beam, in the last step.
  std::vector<double> at_turn{};
  std::vector<double> at_exit{};

  Light(const RaySet& rays, Coupling::Kind kind);
};

/// The formal solution on a set of rays at one wavelength.
///
/// It works with I − S, which keeps its precision in gas of any depth. The "excess" of a face is the integral of
/// I − S under the face's tent function; divided by RaySet::volumes it is J − S. The same tents interpolate S, so
/// photons are conserved and thick shells reach the diffusion limit.
class Transport {
 public:
  explicit Transport(const RaySet& rays) : rays_(&rays), attenuation_(rays.pieces.size()) {}

  /// `extinction` is for each shell. Returns false if nothing has changed since the last call.
  bool prepare(std::span<const double> extinction, const Coupling& coupling);

  /// `source` and `excess` are for each face, and `inflow` for each beam.
  void sweep(std::span<const double> source, std::span<const double> inflow, const Light& light,
             std::span<double> excess) const;
  /// The same, but `light` moves on to this step.
  void advance(std::span<const double> source, std::span<const double> inflow, Light& light,
               std::span<double> excess) const;
  /// ∂excess/∂source, between faces: the whole Λ operator of this step, less the identity.
  void respond(BandMatrix& response) const;

 private:
  template <bool Differences, class State>
  void carry(std::span<const double> source, std::span<const double> inflow, State& light,
             std::span<double> excess) const;

  const RaySet* rays_;
  std::vector<double> extinction_;
  Coupling coupling_;
  std::vector<Attenuation> attenuation_;
};

}  // namespace affray::cmf1d

#pragma once

#include <span>
#include <vector>

#include "material.hpp"
#include "transport.hpp"

namespace affray::cmf1d {

/// For each face, its share in the mean over the two faces of its edge, weighted by the light that an `opacity` (for
/// each shell) takes there. Both are 0 on an edge without any.
void share_edges(std::span<const double> opacity, std::span<const double> volumes, std::span<double> shares);

/// Solves coherent scattering at one wavelength step directly, with the whole Λ operator. The unknown is the J that
/// is scattered: continuous, and given on the shells' edges.
class StepSolver {
 public:
  StepSolver(const Material& material, const RaySet& rays, Transport::Sense sense);

  /// Does all that needs no light from earlier steps, and reuses what it can of the last call. A step that is solved
  /// many times can bring `kept` factors, which are filled in if they are empty.
  void prepare(std::size_t step, std::span<const std::vector<double>> line_means, BandMatrix* kept = nullptr);
  /// Moves `light` on to the step. `extra`, which may be empty, is added to the excess of each face.
  void solve(Light& light, std::span<const double> extra, std::span<double> scattered);
  /// After solve(): J at a face, and over a shell.
  double face_mean(std::size_t face) const;
  double shell_mean(std::size_t shell) const;
  /// J − B over a shell, which keeps its digits at any depth.
  double shell_mean_above_thermal(std::size_t shell) const;

  const Slice& slice() const { return slice_; }
  bool scatters() const { return scatters_; }
  /// After prepare(): the factors of the scattering problem, and the shares with which it averages J.
  const BandMatrix& factors() const { return kept_ != nullptr ? *kept_ : factors_; }
  std::span<const double> shares() const { return shares_; }
  const BandMatrix& response() { return transport_->response(); }

 private:
  void factorise(BandMatrix& matrix);

  const Material& material_;
  const RaySet& rays_;
  std::unique_ptr<Transport> transport_;
  Slice slice_;
  bool scatters_ = false;

  BandMatrix factors_;
  std::vector<double> factorised_for_;  ///< the scattering; empty if factors_ is stale
  const BandMatrix* kept_ = nullptr;
  std::vector<double> shares_;
  std::vector<double> inflow_;
  std::vector<double> source_;
  std::vector<double> excess_;
};

}  // namespace affray::cmf1d

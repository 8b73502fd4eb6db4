// Spherical light curves. docs/solver-1d-curves.md gives the method.
#pragma once

#include <optional>

#include "affray/error.hpp"
#include "affray/evolution.hpp"

namespace affray::cmf1d {

class SphericalEvolution : public EvolvingSolver {
 public:
  /// `place` is the solver's section of the manifest.
  SphericalEvolution(std::optional<std::size_t> points, double widest_bin, Place place)
      : curve_points_(points), widest_bin_(widest_bin), place_(std::move(place)) {}
  virtual ~SphericalEvolution() = default;

  Grid regrid(const ModelInfo& model, const DepthScale& depth, Grid chosen) const override;
  /// At 0.1, iron recombines within too few steps, and leaves a ripple of 3% in the spectra.
  double usual_step() const override { return 0.05; }
  StepSizes divide(const Medium& medium, double wanted_step) const override;
  Cost estimate_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                     std::size_t observers) const override;
  std::unique_ptr<StoredLight> start(const Medium& medium, const StepSizes& sizes,
                                     std::span<const Vec3> observers) const override;

 private:
  void refuse_unless_followed(const ModelInfo& model) const;

  std::optional<std::size_t> curve_points_;
  double widest_bin_;
  Place place_;
};

}  // namespace affray::cmf1d

#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "affray/evolution.hpp"
#include "affray/parameters.hpp"
#include "affray/polarisation.hpp"
#include "coverage.hpp"
#include "extinction.hpp"
#include "line_selection.hpp"

namespace affray::lte {

/// Lines, continua and electron scattering of gas with Saha-Boltzmann populations.
///
/// A line adds (π e² / m c²) λ gf (n / U) exp(−E/kT) (1 − exp(−hν/kT)) / Δ ln λ to its bin, which is τ / (c t Δ ln λ)
/// for its Sobolev depth τ.
class LteOpacity final : public Opacity, public AgeingOpacity, public ElectronScattering {
 public:
  static std::vector<Parameter> parameters();
  explicit LteOpacity(const Settings& settings);

  void attach(const ModelInfo& model) override;
  double grey_estimate(double radius, double density) const override;
  double resolution() const override;
  double memory_needed(std::size_t nodes) const override;
  void prepare(const Gas& gas) override;
  void tabulate(const WavelengthBins& bins) override;
  void add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override;
  void add_electron_scattering(const Gas& gas, NodeRange nodes, const WavelengthBins& bins,
                               std::span<float> out) const override;
  void add_continuum(const Gas& gas, double wavelength, std::span<float> extinction) override;
  std::vector<NodeField> describe(const Gas& gas) const override;
  std::vector<std::unique_ptr<Emitter>> emitters(Breakdown breakdown) const override;

 private:
  void review_composition(const Gas& gas);

  Settings settings_;
  LineSelection selection_;
  // Set by attach().
  std::unique_ptr<Mixture> mixture_;
  std::unique_ptr<Coverage> coverage_;
  std::unique_ptr<Atoms> atoms_;
  // Set by prepare().
  std::vector<std::size_t> abundant_elements_;
  std::unique_ptr<Plasma> plasma_;
  std::unique_ptr<Extinction> extinction_;
};

}  // namespace affray::lte

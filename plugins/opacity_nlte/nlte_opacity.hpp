#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "affray/heat_balance.hpp"
#include "affray/parameters.hpp"
#include "affray/polarisation.hpp"
#include "affray/responsive_opacity.hpp"
#include "affray/warm_start.hpp"
#include "atoms.hpp"
#include "cells.hpp"
#include "iteration.hpp"
#include "zone_state.hpp"
#include "zones.hpp"

namespace affray::nlte {

/// Sobolev lines whose levels are in statistical equilibrium with the radiation, and electron scattering.
/// docs/nlte.md gives the method.
class NlteOpacity final : public Opacity,
                          public ResponsiveOpacity,
                          public BalancingOpacity,
                          public WarmStart,
                          public ElectronScattering {
 public:
  static std::vector<Parameter> parameters();
  explicit NlteOpacity(Settings settings) : settings_(std::move(settings)) {}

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

  void start(const Gas& gas, const InnerBoundary& core) override;
  void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override;
  void absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override;
  void heat(const PowerSupply& supply) override;
  Revision revise(Gas& gas, InnerBoundary& core, const PassTemperatures& solved) override;
  std::size_t expected_passes() const override;
  Cost cost_of_pass() const override;
  std::string save() const override;
  void restore(const std::string& state) override;
  std::string bequeath(const Gas& gas) const override;
  bool inherit(const Gas& gas, const std::string& bequest) override;

 private:
  std::span<const ModelIon> ions() const { return atoms_->ions(); }
  /// Forgets the populations, and takes the light to be the core's, or without one the gas's own.
  void guess_radiation(const Gas& gas, const InnerBoundary& core);
  /// Solves the rate equations and takes a step. Returns the error.
  double correct(Gas& gas, InnerBoundary& core, const PassTemperatures& solved);
  /// The table's row, if it holds these bins, or else `scratch` with the sums in it.
  const BinSums* line_sums(std::size_t zone, const WavelengthBins& bins, std::vector<BinSums>& scratch) const;
  void absorb_in_zone(std::size_t zone, const WavelengthBins& bins, std::span<const float> mean_intensity,
                      std::span<const float> net);
  double electron_density(const Gas& gas, std::size_t node) const;

  Settings settings_;
  // Set by attach().
  std::optional<Atoms> atoms_;
  // Set by start(), and revised after each pass.
  std::optional<equilibrium::Cells> cells_;
  Zones zones_;
  std::vector<double> zone_densities_;
  std::vector<ZoneState> states_;  ///< for each zone
  /// For each node: the share of its volume that counts in its zone's net absorption.
  std::vector<double> sampled_;
  /// Its heating is by that share. Empty if the source function sets the temperatures.
  PowerSupply supply_;
  Iteration iteration_;
  std::int64_t passes_ = 0;
  bool is_heated_ = false;
  bool is_guessing_ = true;
  // Set by tabulate().
  LineWindow window_;
  std::vector<BinSums> table_;  ///< [zone][bin]
};

}  // namespace affray::nlte

#pragma once

#include <vector>

#include "affray/responsive_opacity.hpp"
#include "medium/net_medium.hpp"
#include "medium/opacity_sum.hpp"

namespace affray {

/// The Medium that solvers are given. It owns the gas, and refers to the plugins.
class AFFRAY_API SummedMedium : public NetMedium, public PolarisingMedium {
 public:
  /// Has the source function set the first temperatures, and the opacities follow them.
  SummedMedium(Gas gas, InnerBoundary core, std::vector<Opacity*> opacities, SourceFunction& source,
               const DepthScale& depth);

  struct Revised {
    Revision revision;
    /// Whether the next pass would differ from the last.
    bool changed;
  };

  /// Whether passes must be repeated until the gas agrees with the radiation.
  bool needs_radiation() const { return responsive_ != nullptr || source_.needs_radiation(); }
  std::size_t expected_passes() const;
  /// Null if no opacity is one.
  ResponsiveOpacity* responsive_opacity() const { return responsive_; }

  /// Has the source function revise the temperatures after a pass, and the opacities follow them.
  Revised revise(double luminosity);
  /// Returns to temperatures that revise() once set.
  void restore(std::vector<double> temperatures, double core_temperature);

  const Gas& gas() const override { return gas_; }
  const InnerBoundary& core() const override { return core_; }
  double resolution() const override { return opacities_.resolution(); }
  const std::vector<RedistributedLine>& lines() const override { return opacities_.lines(); }
  std::vector<float> continuum(double wavelength) override { return opacities_.continuum(wavelength); }
  void tabulate(const WavelengthBins& bins) override { opacities_.tabulate(bins); }
  void opacity(NodeRange nodes, const OpacityBlock& out) const override { opacities_.opacity(nodes, out); }
  void electron_scattering(NodeRange nodes, std::span<float> out) const override {
    opacities_.electron_scattering(nodes, out);
  }
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override;
  void deliver_net(const RadiationBlock& block, std::span<const float> net) override;

 private:
  void collect_behind(ExtensionId wanted, std::vector<void*>& found) const override;
  void prepare_source();
  void check_block(NodeRange nodes, const WavelengthBins& bins, std::size_t room) const;

  Gas gas_;
  InnerBoundary core_;
  OpacitySum opacities_;
  SourceFunction& source_;
  /// Null if the source function does not take the net absorption.
  NetAbsorptionSource* net_source_;
  ResponsiveOpacity* responsive_;
};

}  // namespace affray

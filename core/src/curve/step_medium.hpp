#pragma once

#include <memory>

#include "affray/evolution.hpp"
#include "curve/snapshot.hpp"
#include "medium/net_medium.hpp"

namespace affray {

/// The Medium of a light curve: the gas at the middle of a time step, with each bin as it is when a diagonal crosses
/// it.
///
/// Every wavelength is crossed at the same point of every step. Opacities frozen at the middle would therefore leave a
/// sawtooth in the spectra, so they run linearly from those of the last step.
class StepMedium final : public NetMedium, public PolarisingMedium {
 public:
  StepMedium(const Manifest& manifest, std::size_t nodes, ThermalHistory& history)
      : NetMedium(nodes), manifest_(manifest), history_(history), source_(manifest.source.name()) {}

  /// The present gas becomes the last step's, unless it is `forgotten`.
  enum class Past { kept, forgotten };
  void move_to(Gas gas, Past past);
  Snapshot& now() { return *now_; }
  /// Before each pass, once the gas has its temperatures.
  void prepare(const TimeStep& step);

  const Gas& gas() const override { return now_->gas(); }
  const InnerBoundary& core() const override { return no_core_; }
  double resolution() const override { return now_->resolution(); }
  const std::vector<RedistributedLine>& lines() const override { return no_lines_; }
  std::vector<float> continuum(double wavelength) override;
  void tabulate(const WavelengthBins& bins) override;
  void opacity(NodeRange nodes, const OpacityBlock& out) const override;
  void electron_scattering(NodeRange nodes, std::span<float> out) const override;
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override;
  void deliver_net(const RadiationBlock& block, std::span<const float> net) override;

 private:
  void collect_behind(ExtensionId wanted, std::vector<void*>& found) const override;
  void follow_trend(std::span<float> now, const float* before) const;

  const Manifest& manifest_;
  ThermalHistory& history_;
  std::string source_;
  InnerBoundary no_core_;
  std::vector<RedistributedLine> no_lines_;
  std::unique_ptr<Snapshot> now_ = std::make_unique<Snapshot>();
  std::unique_ptr<Snapshot> before_ = std::make_unique<Snapshot>();
  bool has_past_ = false;
  StepSizes sizes_;
  /// For each tabulated bin: its depth over that at the step's middle, by expansion alone, and its lag in half steps.
  std::vector<float> thinning_;
  std::vector<float> lag_;
};

}  // namespace affray

#pragma once

#include "medium/net_medium.hpp"
#include "plugin/extensions.hpp"

namespace affray {

/// Passes every call on to another Medium. Derived classes change what a solver sees for one pass.
class MediumView : public NetMedium {
 public:
  explicit MediumView(Medium& whole) : NetMedium(whole.gas().grid.size()), whole_(whole) {}

  const Gas& gas() const override { return whole_.gas(); }
  const InnerBoundary& core() const override { return whole_.core(); }
  double resolution() const override { return whole_.resolution(); }
  const std::vector<RedistributedLine>& lines() const override { return whole_.lines(); }
  std::vector<float> continuum(double wavelength) override { return whole_.continuum(wavelength); }
  void tabulate(const WavelengthBins& bins) override { whole_.tabulate(bins); }
  void opacity(NodeRange nodes, const OpacityBlock& out) const override { whole_.opacity(nodes, out); }
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    whole_.thermal_source(nodes, bins, out);
  }
  void deliver_net(const RadiationBlock& block, std::span<const float> net) override {
    deliver_with_net(whole_, block, net);
  }

 private:
  void collect_behind(ExtensionId wanted, std::vector<void*>& found) const override {
    collect_from(whole_, wanted, found);
  }

  Medium& whole_;
};

}  // namespace affray

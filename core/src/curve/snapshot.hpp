#pragma once

#include <optional>

#include "stage/setup.hpp"

namespace affray {

/// The gas at one time, with opacities of its own. Redistributed lines count as plain ones in their bins, since the
/// flow soon shifts light out of them.
class Snapshot {
 public:
  /// Follow it with prepare(), once the gas has its temperatures.
  void become(const Manifest& manifest, Gas gas);
  void prepare();

  Gas& gas() { return gas_; }
  const Gas& gas() const { return gas_; }
  std::vector<Opacity*> opacities() const { return terms_; }
  /// As in Medium.
  double resolution() const;
  std::vector<float> continuum(double wavelength);
  void tabulate(const WavelengthBins& bins);
  void opacity(NodeRange nodes, const OpacityBlock& out) const;

 private:
  void add_line(const RedistributedLine& line, NodeRange nodes, const OpacityBlock& out) const;

  Gas gas_;
  std::optional<Opacities> opacities_;
  std::vector<Opacity*> terms_;
  std::vector<RedistributedLine> lines_;
  /// Empty while nothing is tabulated.
  WavelengthBins bins_;
};

}  // namespace affray

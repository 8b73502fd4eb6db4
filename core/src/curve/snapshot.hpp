#pragma once

#include <optional>

#include "medium/opacity_sum.hpp"
#include "stage/setup.hpp"

namespace affray {

/// The gas at one time, with opacities of its own. Redistributed lines count as plain ones in their bins, since the
/// flow soon shifts light out of them.
class Snapshot {
 public:
  /// Follow it with prepare(), once the gas has its temperatures.
  void become(const Manifest& manifest, Gas gas);
  void prepare() { sum_.prepare(gas_); }

  Gas& gas() { return gas_; }
  const Gas& gas() const { return gas_; }
  std::vector<Opacity*> opacities() const { return sum_.terms(); }
  /// As in Medium.
  double resolution() const;
  std::vector<float> continuum(double wavelength) { return sum_.continuum(wavelength); }
  void tabulate(const WavelengthBins& bins);
  void opacity(NodeRange nodes, const OpacityBlock& out) const;
  void electron_scattering(NodeRange nodes, std::span<float> out) const { sum_.electron_scattering(nodes, out); }

 private:
  Gas gas_;
  std::optional<Opacities> opacities_;
  OpacitySum sum_;
};

}  // namespace affray

#pragma once

#include <vector>

#include "affray/polarisation.hpp"

namespace affray {

/// The sum of a run's opacities. Its calls are those of a Medium, for the gas that was last prepared.
class AFFRAY_API OpacitySum {
 public:
  OpacitySum() = default;
  explicit OpacitySum(std::vector<Opacity*> terms);

  const std::vector<Opacity*>& terms() const { return terms_; }
  /// `gas` must last until the next call.
  void prepare(const Gas& gas);

  double resolution() const;
  const std::vector<RedistributedLine>& lines() const { return lines_; }
  std::vector<float> continuum(double wavelength);
  void tabulate(const WavelengthBins& bins);
  /// Empty while nothing is tabulated.
  const WavelengthBins& bins() const { return bins_; }
  void opacity(NodeRange nodes, const OpacityBlock& out) const;
  void electron_scattering(NodeRange nodes, std::span<float> out) const;

 private:
  /// How many values the tabulated bins give. It refuses a solver's call that has no `room` for them.
  std::size_t checked_size(NodeRange nodes, std::size_t room) const;

  std::vector<Opacity*> terms_;
  std::vector<const ElectronScattering*> electrons_;
  const Gas* gas_ = nullptr;
  std::vector<RedistributedLine> lines_;
  WavelengthBins bins_;
};

}  // namespace affray

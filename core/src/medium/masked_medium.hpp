#pragma once

#include <vector>

#include "medium/medium_view.hpp"

namespace affray {

/// A medium in which some absorbers are set apart from the others.
class MaskedMedium : public MediumView {
 public:
  enum class Mask {
    only_these_shine,
    only_the_rest_shines,  ///< of the gas
    only_the_core_shines,
    these_are_transparent,
  };

  MaskedMedium(Medium& medium, std::vector<Emitter*> emitters, Mask mask);

  const InnerBoundary& core() const override { return core_; }
  std::vector<float> continuum(double wavelength) override;
  void tabulate(const WavelengthBins& bins) override;
  void opacity(NodeRange nodes, const OpacityBlock& out) const override;
  void thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override;

 private:
  std::vector<float> absorption_of_these(NodeRange nodes) const;

  std::vector<Emitter*> emitters_;
  Mask mask_;
  InnerBoundary core_;
  WavelengthBins bins_;
};

}  // namespace affray

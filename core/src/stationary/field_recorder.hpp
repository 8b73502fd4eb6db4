#pragma once

#include <vector>

#include "medium/medium_view.hpp"

namespace affray {

/// Keeps the J that a solver delivers, interpolated from its bins to the reported wavelengths.
class FieldRecorder final : public MediumView {
 public:
  FieldRecorder(Medium& medium, const std::vector<double>& wavelengths);

  static Request request_for(const Request& wanted) {
    return {.wavelengths = wanted.wavelengths, .radiation_field = true};
  }

  void deliver_net(const RadiationBlock& block, std::span<const float> net) override;
  /// J_λ as [node][wavelength], in erg/s/cm²/sr/Å. Per cm, it might overflow a float. NaN where it is unknown.
  std::vector<float> take();

 private:
  const std::vector<double>& wavelengths_;
  std::vector<float> sums_;
  /// They fall short of one where the solver's bins end.
  std::vector<float> weights_;
};

}  // namespace affray

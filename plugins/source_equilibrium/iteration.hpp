#pragma once

#include "affray/toolkit/anderson.hpp"
#include "correction.hpp"

namespace affray::equilibrium {

/// Moves ln T towards equilibrium by the corrections and Anderson's method, and decides when to stop.
///
/// The passes are drafts until they are well within the tolerance, and accurate from then on. Only an accurate pass
/// can end it.
class Iteration {
 public:
  Iteration(const Problem& problem, double tolerance);

  Revision revise(const Pass& pass, Gas& gas, InnerBoundary& core);
  /// In place of revise(), where an opacity finds the temperatures of the gas.
  Revision revise_supply(const Pass& pass, const Gas& gas, InnerBoundary& core);
  double heating_scale() const { return heating_scale_; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& accurate_& heating_scale_& anderson_;
  }

 private:
  /// The step of ln T. Both are laid out like the correction.
  std::vector<double> accelerate(const Correction& correction, const std::vector<double>& ln_temperature);

  const Problem& problem_;
  double tolerance_;
  bool accurate_ = false;  ///< whether the current pass is
  double heating_scale_ = 1;
  toolkit::Anderson<double> anderson_;
};

/// Holds the temperatures within what the opacities can take, and fills in the nodes without gas.
void settle_temperatures(const Problem& problem, Gas& gas);

}  // namespace affray::equilibrium

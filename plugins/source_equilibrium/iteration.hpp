#pragma once

#include <vector>

#include "correction.hpp"
#include "draft_bias.hpp"
#include "stepper.hpp"

namespace affray::equilibrium {

/// Moves the temperatures towards equilibrium, pass by pass, and decides when to stop.
///
/// It converges on drafts, and then repeats the last one at full accuracy. If that is not in balance, the difference
/// is the drafts' bias, which is taken out of the later ones. Only an accurate pass can end it.
class Iteration {
 public:
  Iteration(const Problem& problem, double tolerance) : problem_(problem), tolerance_(tolerance) {}

  Revision revise(const Pass& pass, Gas& gas, InnerBoundary& core);
  double heating_scale() const { return heating_scale_; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& accurate_& was_balanced_& stepper_& heating_scale_& bias_;
  }

 private:
  void take_step(Gas& gas, InnerBoundary& core) const;

  const Problem& problem_;
  double tolerance_;
  bool accurate_ = false;  ///< whether the current pass is
  bool was_balanced_ = false;
  Stepper stepper_;
  double heating_scale_ = 1;
  DraftBias bias_;
};

/// Holds the temperatures within what the opacities can take, and fills in the nodes without gas.
void settle_temperatures(const Problem& problem, Gas& gas);

}  // namespace affray::equilibrium

#pragma once

#include <vector>

#include "anderson.hpp"
#include "correction.hpp"
#include "damping.hpp"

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

 private:
  /// Sets step_ and error_.
  void find_step(Correction correction, const Pass& pass, const Gas& gas, const InnerBoundary& core);
  void take_step(Gas& gas, InnerBoundary& core) const;
  void measure_bias(const Correction& accurate);
  void remove_bias(Correction& draft) const;

  const Problem& problem_;
  double tolerance_;
  bool accurate_ = false;  ///< whether the current pass is
  bool was_balanced_ = false;
  Damping damping_;
  Anderson anderson_;
  std::vector<double> step_;
  double error_ = 1;
  double heating_scale_ = 1;
  Correction draft_;  ///< the latest, with its bias
  std::vector<double> step_bias_;
  double luminosity_bias_ = 0;
};

/// Holds the temperatures within what the opacities can take, and fills in the nodes without gas.
void settle_temperatures(const Problem& problem, Gas& gas);

}  // namespace affray::equilibrium

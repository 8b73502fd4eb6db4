#pragma once

#include <optional>
#include <vector>

#include "anderson.hpp"
#include "correction.hpp"
#include "damping.hpp"

namespace affray::equilibrium {

/// Moves the temperatures towards equilibrium, pass by pass, and decides when to stop.
///
/// It converges on drafts, and then asks for an accurate pass. If that is not in balance, a draft at the same
/// temperatures shows the drafts' bias, which is taken out of all later ones. Only an accurate pass can end it.
class Iteration {
 public:
  Iteration(const Problem& problem, double tolerance) : problem_(problem), tolerance_(tolerance) {}

  Revision revise(Pass pass, Gas& gas, InnerBoundary& core);
  double heating_scale() const { return heating_scale_; }

 private:
  enum class Stage { draft, accurate, calibration };

  /// Sets step_ and error_.
  void find_step(const Pass& pass, const Gas& gas, const InnerBoundary& core);
  void take_step(Gas& gas, InnerBoundary& core) const;
  void measure_bias(const Pass& draft);
  void remove_bias(Pass& draft) const;

  const Problem& problem_;
  double tolerance_;
  Stage stage_ = Stage::draft;
  Damping damping_;
  Anderson anderson_;
  std::vector<double> step_;
  double error_ = 1;
  double heating_scale_ = 1;
  Pass accurate_;
  /// What a draft misses of each node's gain, as a share of its emission. Empty until it is measured.
  std::vector<double> missed_gain_;
  double luminosity_factor_ = 1;
};

/// Holds the temperatures within what the opacities can take, and fills in the nodes without gas.
void settle_temperatures(const Problem& problem, Gas& gas);

}  // namespace affray::equilibrium

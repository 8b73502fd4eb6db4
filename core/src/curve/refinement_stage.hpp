#pragma once

#include "curve/evolution.hpp"
#include "curve/refined_epoch.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Solves chosen times of a finished light curve again, each as a stationary run with the opacity of `refine`. The
/// light curve gives it the luminosity, and the power that its stored light releases.
class RefinementStage final : public Stage {
 public:
  /// Both must outlive this.
  RefinementStage(const Setup& setup, const Evolution& evolution) : setup_(setup), evolution_(evolution) {}

  std::string name() const override { return "refinement"; }
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

 private:
  /// Its medium is not started.
  Setup setup_at(double time) const;
  RefinedEpoch solve(double time, Journal& journal) const;

  const Setup& setup_;
  const Evolution& evolution_;
};

}  // namespace affray

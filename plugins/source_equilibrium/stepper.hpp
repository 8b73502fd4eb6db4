#pragma once

#include <vector>

#include "anderson.hpp"
#include "correction.hpp"
#include "damping.hpp"

namespace affray::equilibrium {

/// Turns each pass's correction into a step, with what the earlier passes have shown.
class Stepper {
 public:
  /// `ln_temperature` is laid out like the correction.
  void update(Correction correction, std::vector<double> ln_temperature);
  /// The next correction comes from another kind of pass, and cannot be compared with the last.
  void skip_comparison();

  /// Of ln T.
  const std::vector<double>& step() const { return step_; }
  /// The weighted root mean square of what ln T still lacks.
  double error() const { return error_; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& damping_& anderson_& step_& error_;
  }

 private:
  Damping damping_;
  Anderson anderson_;
  std::vector<double> step_;
  double error_ = 1;
};

}  // namespace affray::equilibrium

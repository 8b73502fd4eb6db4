#pragma once

#include <span>
#include <vector>

#include "correction.hpp"

namespace affray::equilibrium {

/// How the drafts' corrections differ from those of an accurate pass. Temperatures are laid out like a correction.
class DraftBias {
 public:
  /// Compares an accurate pass with the last draft, which had the same temperatures.
  void measure(const Correction& accurate, std::span<const double> ln_temperature);
  void remove(Correction& draft, std::span<const double> ln_temperature);
  bool measured() const { return !step_.empty(); }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& draft_.step& draft_.luminosity_error& step_& luminosity_& accurate_goal_;
  }

 private:
  Correction draft_;  ///< the latest, with its bias
  std::vector<double> step_;
  double luminosity_ = 0;
  std::vector<double> accurate_goal_;  ///< the ln T that the accurate pass pointed to
};

}  // namespace affray::equilibrium

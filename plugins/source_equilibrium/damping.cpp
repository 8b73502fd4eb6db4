#include "damping.hpp"

#include <algorithm>
#include <cmath>

namespace affray::equilibrium {

const std::vector<double>& Damping::update(std::span<const double> correction) {
  constexpr double least_factor = 0.02;
  constexpr double fastest_recovery = 1.5;
  factors_.resize(correction.size(), 1);
  for (std::size_t i = 0; i < last_.size(); ++i) {
    if (last_[i] != 0) {
      const double ratio = correction[i] / last_[i];
      const double secant = ratio < 1 ? 1 / (1 - ratio) : fastest_recovery;
      factors_[i] = std::clamp(factors_[i] * std::clamp(secant, 0.4, fastest_recovery), least_factor, 1.0);
    }
  }
  last_.assign(correction.begin(), correction.end());
  return factors_;
}

}  // namespace affray::equilibrium

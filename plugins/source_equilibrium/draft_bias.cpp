#include "draft_bias.hpp"

#include <algorithm>
#include <functional>

namespace affray::equilibrium {

void DraftBias::measure(const Correction& accurate, std::span<const double> ln_temperature) {
  step_.resize(accurate.step.size());
  accurate_goal_.resize(accurate.step.size());
  std::ranges::transform(draft_.step, accurate.step, step_.begin(), std::minus());
  std::ranges::transform(ln_temperature, accurate.step, accurate_goal_.begin(), std::plus());
  luminosity_ = draft_.luminosity_error - accurate.luminosity_error;
}

void DraftBias::remove(Correction& draft, std::span<const double> ln_temperature) {
  // However hot a node is, its step cools it by little more than this. A larger push would heat it without end, so
  // where the drafts are that wrong, the node heads for the accurate pass's goal instead.
  constexpr double safe_push = 0.05;
  draft_ = draft;
  for (std::size_t i = 0; i < step_.size(); ++i) {
    const double distrust = std::clamp(-step_[i] / safe_push - 1, 0.0, 1.0);
    draft.step[i] = (1 - distrust) * (draft.step[i] - step_[i]) + distrust * (accurate_goal_[i] - ln_temperature[i]);
  }
  draft.luminosity_error -= luminosity_;
}

}  // namespace affray::equilibrium

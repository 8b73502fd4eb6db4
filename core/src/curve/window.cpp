#include "curve/window.hpp"

#include <algorithm>
#include <cmath>

#include "medium/bolometric.hpp"

namespace affray {

std::int64_t diagonal_stride(const StepSizes& sizes, bool is_smooth) {
  // Sums over a Planck function are then good to 1e-5, and its cubic interpolation to 0.2% as far as hc/λkT = 10.
  constexpr double widest_smooth_spacing = 0.31;
  return is_smooth ? std::max<std::int64_t>(static_cast<std::int64_t>(widest_smooth_spacing / sizes.step()), 1) : 1;
}

std::vector<std::int64_t> diagonals_for(const Gas& gas, const TimeStep& step, const Band& wanted) {
  // The surface is far cooler than the bulk at first. Gas that is too cold to count cannot stretch the red end.
  constexpr Band red_ends{4e4 * cgs::angstrom, 3e5 * cgs::angstrom};
  const Band emitted = emitting_band(gas, {});
  const double spacing = step.sizes.step() * static_cast<double>(step.stride);
  const double margin = std::atanh(gas.model.gas_radius * gas.beta_per_radius()) + (step.stride > 1 ? 2 : 1) * spacing;
  const double blue = std::min(std::log(emitted.min) - 0.1, std::log(wanted.min) - margin);
  const double red = std::max(std::log(std::clamp(emitted.max, red_ends.min, red_ends.max)), std::log(wanted.max) + margin);
  const double ln_time = std::log(gas.model.time);
  std::vector<std::int64_t> diagonals;
  for (auto i = std::llround((blue - ln_time) / spacing); i <= std::llround((red - ln_time) / spacing); ++i) {
    diagonals.push_back(i * step.stride);
  }
  return diagonals;
}

}  // namespace affray

#include "curve/window.hpp"

#include <algorithm>
#include <cmath>

#include "medium/bolometric.hpp"

namespace affray {
namespace {

/// It follows the bulk of the gas, since outer layers that no light has reached yet are as cold as they are dark.
double red_end_of(const Gas& gas) {
  // A Planck function holds 0.5% of its light beyond hc/λkT = 0.5. The limit serves a surface far cooler than the bulk.
  constexpr double reddest_x = 0.5;
  constexpr Band limits{4e4 * cgs::angstrom, 3e5 * cgs::angstrom};
  double mass = 0;
  double heat = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    mass += gas.density[node] * gas.volume[node];
    heat += gas.density[node] * gas.volume[node] * gas.temperature[node];
  }
  return std::clamp(cgs::second_radiation_constant * mass / (reddest_x * heat), limits.min, limits.max);
}

}  // namespace

std::int64_t diagonal_stride(const StepSizes& sizes, bool is_smooth) {
  // Sums over a Planck function are then good to 1e-5, and its cubic interpolation to 0.2% as far as hc/λkT = 10.
  constexpr double widest_smooth_spacing = 0.31;
  return is_smooth ? std::max<std::int64_t>(static_cast<std::int64_t>(widest_smooth_spacing / sizes.step()), 1) : 1;
}

std::vector<std::int64_t> diagonals_for(const Gas& gas, const TimeStep& step, const Band& wanted) {
  const double spacing = step.sizes.step() * static_cast<double>(step.stride);
  const double margin = std::atanh(gas.model.gas_radius * gas.beta_per_radius()) + (step.stride > 1 ? 2 : 1) * spacing;
  const double blue = std::min(std::log(emitting_band(gas, {}).min) - 0.1, std::log(wanted.min) - margin);
  const double red = std::max(std::log(red_end_of(gas)), std::log(wanted.max) + margin);
  const double ln_time = std::log(gas.model.time);
  std::vector<std::int64_t> diagonals;
  for (auto i = std::llround((blue - ln_time) / spacing); i <= std::llround((red - ln_time) / spacing); ++i) {
    diagonals.push_back(i * step.stride);
  }
  return diagonals;
}

}  // namespace affray

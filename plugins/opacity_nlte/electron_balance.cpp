#include "electron_balance.hpp"

#include <algorithm>
#include <cmath>

namespace affray::nlte {

double balanced_temperature(const ZoneState& state, double heating, double cooling_slope, ZoneCorrection& correction) {
  constexpr double longest_step = 0.2;
  // Nearly empty gas may keep no line that could cool it.
  constexpr double hottest_over_light = 3;
  if (!(cooling_slope > 0)) {
    return state.radiation_temperature;
  }
  const double newton = (correction.gain - correction.released + heating) / cooling_slope;
  const double found =
      std::clamp(state.temperature * std::exp(std::clamp(newton, -longest_step, longest_step)), coldest_excitation,
                 std::max(hottest_over_light * state.radiation_temperature, coldest_excitation));
  correction.released += cooling_slope * std::log(found / state.temperature);
  return found;
}

}  // namespace affray::nlte

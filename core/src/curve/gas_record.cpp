#include "curve/gas_record.hpp"

#include "curve/interpolation.hpp"

namespace affray {

std::vector<double> GasRecord::at(double time, std::span<const double> lorentz_factors) const {
  const auto last = static_cast<double>(steps_.size() - 1);
  std::vector<double> values(lorentz_factors.size());
  for (std::size_t node = 0; node < values.size(); ++node) {
    const double place = std::clamp((std::log(time / lorentz_factors[node]) - ln_first_time_) / step_, 0.0, last);
    const double below = std::floor(place);
    std::array<double, 4> around{};
    for (int i = 0; i < 4; ++i) {
      around[i] = steps_[static_cast<std::size_t>(std::clamp(below + i - 1, 0.0, last))][node];
    }
    values[node] = cubic_in_logarithm(around, place - below);
  }
  return values;
}

}  // namespace affray

#include "evolution/planck_kernel.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evolution/planck_kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::equilibrium::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

HWY_FLATTEN void planck_along_diagonals(std::span<const double> temperature, std::span<const double> warming,
                                        const StepSizes& sizes, const WavelengthBins& bins, std::span<float> out) {
  constexpr std::size_t most_lanes = 16;
  const hn::CappedTag<float, most_lanes> tag;
  const auto splat = [&](double value) HWY_ATTR { return hn::Set(tag, static_cast<float>(value)); };
  // Beyond this the occupation is too small for a float.
  const auto largest_x = splat(80);
  double middle = HUGE_VAL;
  float photon_temperature = 0;
  for (std::size_t first = 0; first < bins.count; first += hn::Lanes(tag)) {
    const std::size_t count = std::min(hn::Lanes(tag), bins.count - first);
    std::array<float, most_lanes> lags{};
    std::array<float, most_lanes> part{};
    for (std::size_t lane = 0; lane < hn::Lanes(tag); ++lane) {
      const double ln_wavelength = bins.ln_first + bins.step * static_cast<double>(first + lane);
      if (std::abs(ln_wavelength - middle) > sizes.step() / 2) {
        middle = ln_wavelength - sizes.lag_at(ln_wavelength);
        photon_temperature = static_cast<float>(cgs::second_radiation_constant * std::exp(-middle));
      }
      lags[lane] = static_cast<float>(ln_wavelength - middle);
      part[lane] = photon_temperature;
    }
    const auto lag = hn::LoadU(tag, lags.data());
    const auto energy = hn::LoadU(tag, part.data());
    for (std::size_t node = 0; node < temperature.size(); ++node) {
      // λT changes by e^u with |u| ≤ ¼, for which four terms of the series suffice.
      const auto u = lag * splat(-warming[node]);
      const auto one = splat(1);
      const auto cooling = hn::MulAdd(u, hn::MulAdd(u, hn::MulAdd(u, splat(1.0 / 6), splat(0.5)), one), one);
      const auto x = energy * cooling * splat(1 / temperature[node]);
      const auto occupation = hn::IfThenElseZero(x < largest_x, one / hn::Expm1(tag, hn::Min(x, largest_x)));
      float* const to = &out[node * bins.count + first];
      hn::StoreU(occupation, tag, count == hn::Lanes(tag) ? to : part.data());
      if (count < hn::Lanes(tag)) {
        std::copy_n(part.begin(), count, to);
      }
    }
  }
}

}  // namespace affray::equilibrium::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::equilibrium {

HWY_EXPORT(planck_along_diagonals);

void planck_along_diagonals(std::span<const double> temperature, std::span<const double> warming,
                            const StepSizes& sizes, const WavelengthBins& bins, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(planck_along_diagonals)(temperature, warming, sizes, bins, out);
}

}  // namespace affray::equilibrium
#endif

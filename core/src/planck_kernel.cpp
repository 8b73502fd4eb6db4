#include "planck_kernel.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "planck_kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

HWY_FLATTEN void planck_occupations(std::span<const double> temperature, std::span<const float> photon_temperature,
                                    float* out) {
  constexpr std::size_t most_lanes = 16;
  // Beyond this the occupation is too small for a float.
  constexpr float largest_x = 87;
  const hn::CappedTag<float, most_lanes> tag;
  const std::size_t bins = photon_temperature.size();
  for (std::size_t first = 0; first < bins; first += hn::Lanes(tag)) {
    const std::size_t count = std::min(hn::Lanes(tag), bins - first);
    std::array<float, most_lanes> part{};
    part.fill(1);
    std::copy_n(&photon_temperature[first], count, part.begin());
    const auto energy = hn::LoadU(tag, part.data());
    for (std::size_t node = 0; node < temperature.size(); ++node) {
      const auto x = hn::Mul(energy, hn::Set(tag, 1 / static_cast<float>(temperature[node])));
      const auto limit = hn::Set(tag, largest_x);
      const auto occupation =
          hn::IfThenElseZero(hn::Lt(x, limit), hn::Div(hn::Set(tag, 1.0F), hn::Expm1(tag, hn::Min(x, limit))));
      float* const to = out + node * bins + first;
      hn::StoreU(occupation, tag, count == hn::Lanes(tag) ? to : part.data());
      if (count < hn::Lanes(tag)) {
        std::copy_n(part.begin(), count, to);
      }
    }
  }
}

}  // namespace affray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray {

HWY_EXPORT(planck_occupations);

void planck_occupations(std::span<const double> temperature, std::span<const float> photon_temperature, float* out) {
  HWY_DYNAMIC_DISPATCH(planck_occupations)(temperature, photon_temperature, out);
}

}  // namespace affray
#endif

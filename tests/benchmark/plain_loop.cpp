// Prints the nanoseconds that one exponential, one update and one deposit take on contiguous floats in the cache. No
// transfer solver can do less for a ray point and a wavelength.
#include <chrono>
#include <cstdio>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plain_loop.cpp"
#include <hwy/foreach_target.h>

// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::HWY_NAMESPACE {

void cross_layers(const float* depth, const float* source, float* intensity, float* mean, std::size_t count) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<float> tag;
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
    const auto emitted = hn::LoadU(tag, source + i);
    const auto transmission = hn::Exp(tag, hn::Neg(hn::LoadU(tag, depth + i)));
    const auto light = hn::MulAdd(hn::LoadU(tag, intensity + i) - emitted, transmission, emitted);
    hn::StoreU(light, tag, intensity + i);
    hn::StoreU(hn::MulAdd(light, hn::Set(tag, 0.02F), hn::LoadU(tag, mean + i)), tag, mean + i);
  }
}

}  // namespace affray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray {

HWY_EXPORT(cross_layers);

double nanoseconds_per_update() {
  constexpr std::size_t count = 1 << 15;
  constexpr int repeats = 1 << 17;
  const std::vector<float> depth(count, 0.3F);
  const std::vector<float> source(count, 1);
  std::vector<float> intensity(count);
  std::vector<float> mean(count);
  const auto start = std::chrono::steady_clock::now();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    HWY_DYNAMIC_DISPATCH(cross_layers)(depth.data(), source.data(), intensity.data(), mean.data(), count);
  }
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / count / repeats;
}

}  // namespace affray

int main() { std::printf("%.4f\n", affray::nanoseconds_per_update()); }
#endif

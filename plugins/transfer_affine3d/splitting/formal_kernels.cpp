#include <utility>

#include "splitting/ray_kernels.hpp"
#include "splitting/upwind.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "splitting/formal_kernels.cpp"
#include <hwy/foreach_target.h>

#include "splitting/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// What the photons have at one station.
struct Rows {
  explicit Rows(RowPool& pool) : opacity(pool.take()), source(pool.take()), light(pool.take()), deposit(pool.take()) {}

  /// Photons that enter at the blue end are taken to be like the bluest ones.
  HWY_INLINE void extend_all(std::size_t width) const {
    extend(opacity, width);
    extend(source, width);
    extend(light, width);
  }

  float* opacity;
  float* source;
  float* light;
  float* deposit;
};

/// Samples the first station and sets the intensity that enters.
HWY_INLINE void begin(const Passage& passage, const Station& station, std::size_t width, GasSampler& gas,
                      const Rows& rows) {
  if (passage.incoming != nullptr) {
    std::copy_n(passage.incoming, width, rows.deposit);
    extend(rows.deposit, width);
  }
  gas.gather(*station.stencil);
  for (std::size_t m = 0; m < width; m += lanes) {
    const Matter matter = gas.at(station, m);
    store(matter.opacity, rows.opacity + m);
    store(matter.source, rows.source + m);
    store(passage.incoming != nullptr ? station.interpolate(rows.deposit + m) : splat(0), rows.light + m);
  }
}

/// The transpose of the sampling, for the sum of two rows.
HWY_INLINE void deposit(const Station& station, const RayFields& fields, float weight, const float* before,
                        const float* after) {
  const Stencil& stencil = *station.stencil;
  const float scale = weight / (station.doppler * station.doppler);
  const std::size_t width = fields.width;
  for (std::size_t m = 0; m < width; m += lanes) {
    V sum = splat(0);
#pragma GCC unroll 4
    for (std::size_t tap = 0; tap < 4; ++tap) {
      sum = hn::MulAdd(splat(scale * station.taps[tap]), load(before + m + 1 - tap) + load(after + m + 1 - tap), sum);
    }
    for (std::size_t tap = 0; tap < stencil.count; ++tap) {
      float* const out = fields.out + stencil.node[tap] * width + m;
      store(hn::MulAdd(splat(stencil.weight[tap]), sum, load(out)), out);
    }
  }
}

}  // namespace

HWY_FLATTEN void add_excess(const Passage& passage, const RayFields& fields, const WavelengthRule& rule,
                            RayWorkspace& workspace) {
  const std::size_t width = fields.width;
  RowPool pool(workspace.rows, width);
  GasSampler gas(fields, pool);
  Rows last(pool);
  Rows next(pool);
  float* const departing = pool.take();

  Station previous(passage, 0, rule);
  begin(passage, previous, width, gas, last);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(load(last.light + m) - load(last.source + m), last.light + m);
    store(splat(0), last.deposit + m);
  }
  for (std::size_t index = 1; index < passage.ray.points.size(); ++index) {
    const Station station(passage, index, rule);
    const std::ptrdiff_t moved = station.moved_since(previous);
    gas.gather(*station.stencil);
    last.extend_all(width);
    extend(last.deposit, width);
    for (std::size_t m = 0; m < width; m += lanes) {
      const Matter matter = gas.at(station, m);
      const Exchange exchange =
          Step(load(last.opacity + m - moved), matter.opacity, station.length)
              .exchange(load(last.light + m - moved), matter.source - load(last.source + m - moved));
      store(matter.opacity, next.opacity + m);
      store(matter.source, next.source + m);
      store(exchange.excess, next.light + m);
      store(exchange.at_end, next.deposit + m);
      store(exchange.at_start, departing + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(station.shift - previous.shift, rule.bin_width, next.source, {next.light, width});
    }
    extend(departing, width);
    deposit(previous, fields, passage.weight, last.deposit, departing + moved);
    std::swap(last, next);
    previous = station;
  }
  extend(last.deposit, width);
  deposit(previous, fields, passage.weight / 2, last.deposit, last.deposit);
}

HWY_FLATTEN double emerge(const Passage& passage, const RayFields& fields, const WavelengthRule& rule,
                          RayWorkspace& workspace, std::span<float> intensity) {
  const std::size_t width = fields.width;
  RowPool pool(workspace.rows, width);
  GasSampler gas(fields, pool);
  Rows last(pool);
  Rows next(pool);

  Station previous(passage, 0, rule);
  begin(passage, previous, width, gas, last);
  for (std::size_t index = 1; index < passage.ray.points.size(); ++index) {
    const Station station(passage, index, rule);
    const std::ptrdiff_t moved = station.moved_since(previous);
    gas.gather(*station.stencil);
    last.extend_all(width);
    for (std::size_t m = 0; m < width; m += lanes) {
      const Matter matter = gas.at(station, m);
      const V light = Step(load(last.opacity + m - moved), matter.opacity, station.length)
                          .transmit(load(last.light + m - moved), load(last.source + m - moved), matter.source);
      store(matter.opacity, next.opacity + m);
      store(matter.source, next.source + m);
      store(hn::ZeroIfNegative(light), next.light + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(station.shift - previous.shift, rule.bin_width, nullptr, {next.light, width});
    }
    std::swap(last, next);
    previous = station;
  }
  std::copy_n(last.light, width, intensity.begin());
  return rule.kind == WavelengthRule::Kind::upwind ? -previous.shift : -static_cast<double>(previous.offset);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(add_excess);
HWY_EXPORT(emerge);

void add_excess(const Passage& passage, const RayFields& fields, const WavelengthRule& rule, RayWorkspace& workspace) {
  HWY_DYNAMIC_DISPATCH(add_excess)(passage, fields, rule, workspace);
}

double emerge(const Passage& passage, const RayFields& fields, const WavelengthRule& rule, RayWorkspace& workspace,
              std::span<float> intensity) {
  return HWY_DYNAMIC_DISPATCH(emerge)(passage, fields, rule, workspace, intensity);
}

}  // namespace affray::affine
#endif

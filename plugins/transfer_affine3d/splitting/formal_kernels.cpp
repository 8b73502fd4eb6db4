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

HWY_INLINE void sample(const Station& station, std::size_t width, GasSampler& gas, const Rows& rows) {
  gas.gather(*station.stencil);
  for (std::size_t m = 0; m < width; m += lanes) {
    const Matter matter = gas.at(station, m);
    store(matter.opacity, rows.opacity + m);
    store(matter.source, rows.source + m);
  }
}

/// Samples the first station and sets the intensity that enters.
HWY_INLINE void begin(const Traversal& traversal, const Station& station, std::size_t width, GasSampler& gas,
                      const Rows& rows) {
  if (traversal.incoming != nullptr) {
    std::copy_n(traversal.incoming, width, rows.deposit);
    extend(rows.deposit, width);
  }
  sample(station, width, gas, rows);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(traversal.incoming != nullptr ? station.interpolate(rows.deposit + m) : splat(0), rows.light + m);
  }
}

/// The transpose of the sampling, for the sum of two rows.
HWY_INLINE void deposit(const Station& station, const RayFields& fields, float weight, const float* before,
                        const float* after) {
  const Stencil& stencil = *station.stencil;
  const float scale = weight / (station.doppler * station.doppler);
  const std::size_t width = fields.width;
  float* const table = fields.out;
  for (std::size_t m = 0; m < width; m += group * lanes) {
    std::array<V, group> sums;
    for (std::size_t i = 0; i < group; ++i) {
      const std::size_t at = m + i * lanes + 1;
      sums[i] = splat(0);
#pragma GCC unroll 4
      for (std::size_t tap = 0; tap < 4; ++tap) {
        sums[i] =
            hn::MulAdd(splat(scale * station.taps[tap]), load(before + at - tap) + load(after + at - tap), sums[i]);
      }
    }
    for (std::size_t tap = 0, count = stencil.count; tap < count; ++tap) {
      float* const out = table + stencil.node[tap] * width + m;
      const V node_weight = splat(stencil.weight[tap]);
      for (std::size_t i = 0; i < group; ++i) {
        store(hn::MulAdd(node_weight, sums[i], load(out + i * lanes)), out + i * lanes);
      }
    }
  }
}

/// Calls visit(station, intensity, length of the next step) at each station, and returns the last intensity.
template <class Visit>
HWY_INLINE const float* follow_intensity(const Traversal& traversal, const RayFields& fields,
                                         const WavelengthRule& rule, RayWorkspace& workspace, const Visit& visit) {
  const std::size_t width = fields.width;
  RowPool pool(workspace.rows, width);
  GasSampler gas(fields, pool);
  Rows last(pool);
  Rows next(pool);

  Station previous(traversal, 0, rule);
  begin(traversal, previous, width, gas, last);
  for (std::size_t index = 1; index < traversal.ray.points.size(); ++index) {
    const Station station(traversal, index, rule);
    const std::ptrdiff_t moved = station.moved_since(previous);
    last.extend_all(width);
    visit(previous, last.light, station.length);
    sample(station, width, gas, next);
    for (std::size_t m = 0; m < width; m += lanes) {
      const V light = Step(load(last.opacity + m - moved), load(next.opacity + m), station.length)
                          .transmit(load(last.light + m - moved), load(last.source + m - moved), load(next.source + m));
      store(hn::ZeroIfNegative(light), next.light + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(station.shift - previous.shift, rule.bin_width, nullptr, {next.light, width});
    }
    std::swap(last, next);
    previous = station;
  }
  extend(last.light, width);
  visit(previous, last.light, 0.0F);
  return last.light;
}

}  // namespace

HWY_FLATTEN void add_excess(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                            RayWorkspace& workspace) {
  const std::size_t width = fields.width;
  RowPool pool(workspace.rows, width);
  GasSampler gas(fields, pool);
  Rows last(pool);
  Rows next(pool);
  float* const departing = pool.take();
  float* const decay = pool.take();

  Station previous(traversal, 0, rule);
  begin(traversal, previous, width, gas, last);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(load(last.light + m) - load(last.source + m), last.light + m);
    store(splat(0), last.deposit + m);
  }
  for (std::size_t index = 1; index < traversal.ray.points.size(); ++index) {
    const Station station(traversal, index, rule);
    const std::ptrdiff_t moved = station.moved_since(previous);
    last.extend_all(width);
    extend(last.deposit, width);
    sample(station, width, gas, next);
    for (std::size_t m = 0; m < width; m += lanes) {
      store(Step::decay(load(last.opacity + m - moved), load(next.opacity + m), station.length), decay + m);
    }
    for (std::size_t m = 0; m < width; m += lanes) {
      const Exchange exchange =
          Step(load(last.opacity + m - moved), load(next.opacity + m), station.length, load(decay + m))
              .exchange(load(last.light + m - moved), load(next.source + m) - load(last.source + m - moved));
      store(exchange.excess, next.light + m);
      store(exchange.at_end, next.deposit + m);
      store(exchange.at_start, departing + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(station.shift - previous.shift, rule.bin_width, next.source, {next.light, width});
    }
    extend(departing, width);
    deposit(previous, fields, traversal.weight, last.deposit, departing + moved);
    std::swap(last, next);
    previous = station;
  }
  extend(last.deposit, width);
  deposit(previous, fields, traversal.weight / 2, last.deposit, last.deposit);
}

HWY_FLATTEN void add_intensity(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                               RayWorkspace& workspace) {
  follow_intensity(traversal, fields, rule, workspace,
                   [&](const Station& station, const float* light, float next_length) HWY_ATTR {
                     deposit(station, fields, traversal.weight * (station.length + next_length) / 4, light, light);
                   });
}

HWY_FLATTEN double emerge(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                          RayWorkspace& workspace, std::span<float> intensity) {
  const float* const light = follow_intensity(traversal, fields, rule, workspace, [](const auto&...) {});
  std::copy_n(light, fields.width, intensity.begin());
  const Station last(traversal, traversal.ray.points.size() - 1, rule);
  return rule.kind == WavelengthRule::Kind::upwind ? -last.shift : -static_cast<double>(last.offset);
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(add_excess);
HWY_EXPORT(add_intensity);
HWY_EXPORT(emerge);

void add_excess(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                RayWorkspace& workspace) {
  HWY_DYNAMIC_DISPATCH(add_excess)(traversal, fields, rule, workspace);
}

void add_intensity(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                   RayWorkspace& workspace) {
  HWY_DYNAMIC_DISPATCH(add_intensity)(traversal, fields, rule, workspace);
}

double emerge(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule, RayWorkspace& workspace,
              std::span<float> intensity) {
  return HWY_DYNAMIC_DISPATCH(emerge)(traversal, fields, rule, workspace, intensity);
}

}  // namespace affray::affine
#endif

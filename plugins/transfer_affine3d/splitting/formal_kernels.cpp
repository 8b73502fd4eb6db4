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

/// What the photons have at one point.
struct Rows {
  explicit Rows(RowPool& pool)
      : opacity(pool.take()), source(pool.take()), intensity(pool.take()), deposit(pool.take()) {}

  /// Photons that enter at the blue end are taken to be like the bluest ones.
  HWY_INLINE void extend_all(std::size_t width) const {
    extend(opacity, width);
    extend(source, width);
    extend(intensity, width);
  }

  float* opacity;
  float* source;
  float* intensity;
  float* deposit;
};

HWY_INLINE void sample(const RayPoint& point, std::size_t width, GasSampler& gas, const Rows& rows) {
  gas.gather(*point.stencil);
  for (std::size_t m = 0; m < width; m += lanes) {
    const OpacityAndSource local = gas.at(point, m);
    store(local.opacity, rows.opacity + m);
    store(local.source, rows.source + m);
  }
}

/// Samples the first point and sets the intensity that enters.
HWY_INLINE void begin(const Traversal& traversal, const RayPoint& point, std::size_t width, GasSampler& gas,
                      const Rows& rows) {
  if (traversal.incoming != nullptr) {
    std::copy_n(traversal.incoming, width, rows.deposit);
    extend(rows.deposit, width);
  }
  sample(point, width, gas, rows);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(traversal.incoming != nullptr ? point.interpolate(rows.deposit + m) : splat(0), rows.intensity + m);
  }
}

/// The transpose of the sampling, for the sum of two rows.
HWY_INLINE void deposit(const RayPoint& point, const RayFields& fields, float weight, const float* before,
                        const float* after) {
  const Stencil& stencil = *point.stencil;
  const float scale = weight / (point.doppler * point.doppler);
  const std::size_t width = fields.width;
  float* const table = fields.out;
  for (std::size_t m = 0; m < width; m += group * lanes) {
    std::array<V, group> sums;
    for (std::size_t i = 0; i < group; ++i) {
      const std::size_t at = m + i * lanes + 1;
      sums[i] = splat(0);
#pragma GCC unroll 4
      for (std::size_t tap = 0; tap < 4; ++tap) {
        sums[i] = hn::MulAdd(splat(scale * point.taps[tap]), load(before + at - tap) + load(after + at - tap), sums[i]);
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

/// Calls visit(point, intensity, length of the next step) at each point, and returns the last intensity.
template <class Visit>
HWY_INLINE const float* follow_intensity(const Traversal& traversal, const RayFields& fields,
                                         const WavelengthRule& rule, RayWorkspace& workspace, const Visit& visit) {
  const std::size_t width = fields.width;
  RowPool pool(workspace.rows, width);
  GasSampler gas(fields, pool);
  Rows last(pool);
  Rows next(pool);

  RayPoint previous(traversal, 0, rule);
  begin(traversal, previous, width, gas, last);
  for (std::size_t index = 1; index < traversal.ray.points.size(); ++index) {
    const RayPoint point(traversal, index, rule);
    const std::ptrdiff_t moved = point.moved_since(previous);
    last.extend_all(width);
    visit(previous, last.intensity, point.length);
    sample(point, width, gas, next);
    for (std::size_t m = 0; m < width; m += lanes) {
      const V light =
          Step(load(last.opacity + m - moved), load(next.opacity + m), point.length)
              .transmit(load(last.intensity + m - moved), load(last.source + m - moved), load(next.source + m));
      store(hn::ZeroIfNegative(light), next.intensity + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(point.shift - previous.shift, rule.bin_width, nullptr, {next.intensity, width});
    }
    std::swap(last, next);
    previous = point;
  }
  extend(last.intensity, width);
  visit(previous, last.intensity, 0.0F);
  return last.intensity;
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
  float* const transmission = pool.take();

  RayPoint previous(traversal, 0, rule);
  begin(traversal, previous, width, gas, last);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(load(last.intensity + m) - load(last.source + m), last.intensity + m);
    store(splat(0), last.deposit + m);
  }
  for (std::size_t index = 1; index < traversal.ray.points.size(); ++index) {
    const RayPoint point(traversal, index, rule);
    const std::ptrdiff_t moved = point.moved_since(previous);
    last.extend_all(width);
    extend(last.deposit, width);
    sample(point, width, gas, next);
    for (std::size_t m = 0; m < width; m += lanes) {
      store(Step::transmission(load(last.opacity + m - moved), load(next.opacity + m), point.length), transmission + m);
    }
    for (std::size_t m = 0; m < width; m += lanes) {
      const StepResult result =
          Step(load(last.opacity + m - moved), load(next.opacity + m), point.length, load(transmission + m))
              .propagate(load(last.intensity + m - moved), load(next.source + m) - load(last.source + m - moved));
      store(result.excess, next.intensity + m);
      store(result.at_end, next.deposit + m);
      store(result.at_start, departing + m);
    }
    if (rule.kind == WavelengthRule::Kind::upwind) {
      redshift_upwind(point.shift - previous.shift, rule.bin_width, next.source, {next.intensity, width});
    }
    extend(departing, width);
    deposit(previous, fields, traversal.weight, last.deposit, departing + moved);
    std::swap(last, next);
    previous = point;
  }
  extend(last.deposit, width);
  deposit(previous, fields, traversal.weight / 2, last.deposit, last.deposit);
}

HWY_FLATTEN void add_intensity(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                               RayWorkspace& workspace) {
  follow_intensity(traversal, fields, rule, workspace,
                   [&](const RayPoint& point, const float* light, float next_length) HWY_ATTR {
                     deposit(point, fields, traversal.weight * (point.length + next_length) / 4, light, light);
                   });
}

HWY_FLATTEN double emerge(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                          RayWorkspace& workspace, std::span<float> intensity) {
  const float* const light = follow_intensity(traversal, fields, rule, workspace, [](const auto&...) {});
  std::copy_n(light, fields.width, intensity.begin());
  const RayPoint last(traversal, traversal.ray.points.size() - 1, rule);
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

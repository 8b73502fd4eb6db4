// Sampling the gas at a waypoint, and the step between two of them.
#if defined(AFFRAY_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_STEP_INL
#undef AFFRAY_STEP_INL
#else
#define AFFRAY_STEP_INL
#endif

#include <algorithm>
#include <cmath>

#include "common/vector_math-inl.hpp"
#include "splitting/ray_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// The spare values at each end of a row, which shifted loads reach into.
inline constexpr std::ptrdiff_t ghosts = widest_vector;

/// The vectors that share one visit to a stencil's nodes. Every width holds a whole number of groups.
inline constexpr std::size_t group = std::min<std::size_t>(widest_vector / lanes, 4);

/// Beyond its ends a row repeats its last values.
HWY_INLINE void extend(float* row, std::size_t width) {
  const V blue = splat(row[0]);
  const V red = splat(row[width - 1]);
  for (std::size_t i = 0; i < 8; i += lanes) {
    store(blue, row - lanes - i);
    store(red, row + width + i);
  }
}

/// Hands out rows of the workspace.
class RowPool {
 public:
  RowPool(FloatArray& storage, std::size_t width) : stride_(width + 2 * ghosts) {
    storage.resize(std::max(storage.size(), 16 * stride_));
    next_ = storage.data() + ghosts;
  }
  float* take() { return (next_ += stride_) - stride_; }

 private:
  std::size_t stride_;
  float* next_;
};

/// A waypoint as seen by photons that travel one way. Lane m stands at the comoving bin m + fraction, and holds the
/// observed bin m − offset.
struct RayPoint {
  RayPoint(const Traversal& traversal, std::size_t index, const WavelengthRule& rule) {
    const std::vector<Waypoint>& points = traversal.ray.points;
    const std::size_t at = traversal.backwards ? points.size() - 1 - index : index;
    const std::size_t sense = traversal.backwards ? 1 : 0;
    stencil = &points[at].stencil;
    length = index == 0 ? 0 : points[at + sense].length;
    doppler = points[at].doppler[sense];
    shift = points[at].shift[sense];
    if (rule.kind == WavelengthRule::Kind::cubic || rule.kind == WavelengthRule::Kind::linear) {
      offset = static_cast<std::ptrdiff_t>(std::floor(shift));
      fraction = shift - static_cast<float>(offset);
    }
    taps = rule.kind == WavelengthRule::Kind::cubic ? cubic_taps(fraction)
                                                    : std::array{0.0F, 1 - fraction, fraction, 0.0F};
  }

  HWY_INLINE V interpolate(const float* row) const {
    return hn::MulAdd(splat(taps[0]), load(row - 1), splat(taps[1]) * load(row)) +
           hn::MulAdd(splat(taps[2]), load(row + 1), splat(taps[3]) * load(row + 2));
  }

  /// How far back the same photons stood in the rows of the previous point.
  std::ptrdiff_t moved_since(const RayPoint& previous) const {
    return std::clamp<std::ptrdiff_t>(offset - previous.offset, -6, 6);
  }

  const Stencil* stencil;
  float length;
  float doppler;
  float shift;
  std::ptrdiff_t offset = 0;
  float fraction = 0;
  std::array<float, 4> taps{};
};

/// χf and S.
struct OpacityAndSource {
  V opacity;
  V source;
};

/// Interpolates χ and η, first between nodes and then in wavelength.
class GasSampler {
 public:
  GasSampler(const RayFields& fields, RowPool& pool)
      : fields_(fields), extinction_(pool.take()), emissivity_(pool.take()) {}

  HWY_INLINE void gather(const Stencil& stencil) {
    const std::size_t width = fields_.width;
    for (std::size_t m = 0; m < width; m += group * lanes) {
      std::array<V, group> extinction;
      std::array<V, group> emissivity;
      extinction.fill(splat(0));
      emissivity.fill(splat(0));
      for (std::size_t tap = 0; tap < stencil.count; ++tap) {
        const std::size_t at = stencil.node[tap] * width + m;
        const V weight = splat(stencil.weight[tap]);
        for (std::size_t i = 0; i < group; ++i) {
          extinction[i] = hn::MulAdd(weight, load(fields_.extinction + at + i * lanes), extinction[i]);
          emissivity[i] = hn::MulAdd(weight, load(fields_.emissivity + at + i * lanes), emissivity[i]);
        }
      }
      for (std::size_t i = 0; i < group; ++i) {
        store(extinction[i], extinction_ + m + i * lanes);
        store(emissivity[i], emissivity_ + m + i * lanes);
      }
    }
    extend(extinction_, width);
    extend(emissivity_, width);
  }

  HWY_INLINE OpacityAndSource at(const RayPoint& point, std::size_t m) const {
    const auto linear = [&](const float* row) HWY_ATTR {
      return hn::MulAdd(splat(point.fraction), load(row + 1), splat(1 - point.fraction) * load(row));
    };
    V extinction = point.interpolate(extinction_ + m);
    V emissivity = point.interpolate(emissivity_ + m);
    // In the far wing of a line the cubic overshoots. The choice rests on χ alone, which keeps the solution linear.
    const V safe = linear(extinction_ + m);
    const auto overshoots = hn::Abs(extinction - safe) > safe * splat(0.5F);
    if (HWY_UNLIKELY(!hn::AllFalse(floats, overshoots))) {
      extinction = hn::IfThenElse(overshoots, safe, extinction);
      emissivity = hn::IfThenElse(overshoots, linear(emissivity_ + m), emissivity);
    }
    extinction += splat(1e-15F);
    return {extinction * splat(point.doppler), emissivity / extinction};
  }

 private:
  const RayFields& fields_;
  float* extinction_;
  float* emissivity_;
};

/// The coefficients of Q₂ = (P − Q)/τ and Q₃ = (P/2 − Q₂)/τ, which make the moments of e^−τ exact for that P.
inline constexpr auto second_growth = [] {
  std::array<float, 6> q{};
  for (std::size_t n = 0; n < 6; ++n) {
    q[n] = growth[n] - (n < 5 ? growth[n + 1] : 0);
  }
  return q;
}();
inline constexpr auto third_growth = [] {
  std::array<float, 6> q{};
  for (std::size_t n = 0; n < 6; ++n) {
    q[n] = growth[n] / 2 - (n < 5 ? second_growth[n + 1] : 0);
  }
  return q;
}();

/// What a step does to I − S, and what it deposits at its two ends.
struct StepResult {
  V excess;
  V at_start;
  V at_end;
};

/// One step between waypoints.
class Step {
 public:
  /// e^−τ. It ends a long chain of operations, which overlap better in a loop of their own.
  static HWY_INLINE V transmission(V start_opacity, V end_opacity, float length) {
    const V depth = hn::Min((start_opacity + end_opacity) * splat(length / 2), splat(deepest));
    return splat(1) / hn::MulAdd(depth, polynomial(depth, growth), splat(1));
  }

  HWY_INLINE Step(V start_opacity, V end_opacity, float length)
      : Step(start_opacity, end_opacity, length, transmission(start_opacity, end_opacity, length)) {}

  HWY_INLINE Step(V start_opacity, V end_opacity, float length, V transmission) : transmission_(transmission) {
    const V sum = start_opacity + end_opacity;
    // An end with less than a quarter of the opacity takes S partly from the other end, so vacuum dims no surface.
    const V four_over_sum = splat(4) * reciprocal(sum);
    start_own_weight_ = hn::Min(start_opacity * four_over_sum, splat(1));
    end_own_weight_ = hn::Min(end_opacity * four_over_sum, splat(1));
    depth_ = hn::Min(sum * splat(length / 2), splat(deepest));
    // With the same depth as the moments, χ times a deposit is what the ray lost, however deep the step.
    start_path_ = depth_ * reciprocal(start_opacity);
    end_path_ = depth_ * reciprocal(end_opacity);
    first_ = polynomial(depth_, growth) * transmission_;
    second_ = polynomial(depth_, second_growth) * transmission_;
    third_ = polynomial(depth_, third_growth) * transmission_;
  }

  /// `excess` is I − S at the start, and `rise` the change of S. In this form opaque gas loses no digits.
  HWY_INLINE StepResult propagate(V excess, V rise) const {
    const V start_other_weight = splat(1) - start_own_weight_;
    const V end_other_weight = splat(1) - end_own_weight_;
    const V entering = hn::NegMulAdd(start_other_weight, rise, excess);
    const V slope = (start_own_weight_ - end_other_weight) * rise;
    const V early = hn::NegMulAdd(slope, third_, entering * second_);
    const V late = hn::NegMulAdd(slope, second_, entering * first_) - early;
    return {hn::NegMulAdd(end_other_weight, rise, hn::NegMulAdd(slope, first_, entering * transmission_)),
            start_path_ * hn::MulAdd(start_own_weight_, early, end_other_weight * late),
            end_path_ * hn::MulAdd(end_own_weight_, late, start_other_weight * early)};
  }

  /// The same step for I itself. In this form transparent gas loses no digits.
  HWY_INLINE V transmit(V intensity, V start_source, V end_source) const {
    const V early = hn::MulAdd(start_own_weight_, start_source, (splat(1) - start_own_weight_) * end_source);
    const V late = hn::MulAdd(end_own_weight_, end_source, (splat(1) - end_own_weight_) * start_source);
    return hn::MulAdd(depth_, hn::MulAdd(early, hn::ZeroIfNegative(first_ - second_), late * second_),
                      intensity * transmission_);
  }

 private:
  /// Beyond this P overflows.
  static constexpr float deepest = 1e6F;

  V start_own_weight_, end_own_weight_;
  V start_path_, end_path_;
  V depth_, transmission_;
  /// (1 − e^−τ)/τ, (1 − first)/τ and (½ − second)/τ
  V first_, second_, third_;
};

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

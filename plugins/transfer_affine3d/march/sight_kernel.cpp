#include "march/sight_kernel.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/sight_kernel.cpp"
#include <hwy/foreach_target.h>

#include "march/layer-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

constexpr std::size_t vectors = block_bins / lanes;
/// A node's covers and then its glows.
constexpr std::ptrdiff_t node_width = 2 * block_bins;
constexpr hn::RebindToSigned<Floats> integers;

/// Solves γ(1 − z) = f for the middle of each layer. Planes are counted in the direction of travel, and the ray is at
/// the plane `start + speed × z`. Returns the first plane needed.
HWY_INLINE float place_layers(const SightRay& ray, const float* redshifts, float start, float speed, Course& course) {
  const V one = splat(1);
  const V p_squared = splat(ray.p_squared);
  const V last_plane = splat(static_cast<float>(course.corner.size() - 2));
  V share = hn::IfThenElse(hn::FirstN(floats, 1), splat(ray.first_share), one);
  float first_plane = 0;
  for (std::size_t layer = 0; layer < course.layers; layer += lanes, share = one) {
    const V f = splat(ray.first_doppler) * load(redshifts + layer);
    const V sum = hn::MulAdd(f, f, one);
    const V z = hn::NegMulAdd(f, hn::Sqrt(hn::ZeroIfNegative(hn::NegMulAdd(sum, p_squared, f * f))), one) / sum;
    const std::array<V, 4> series = thin_series(share * path_factor(z, hn::MulAdd(z, z, p_squared)));
    for (std::size_t term = 0; term < series.size(); ++term) {
      store(series[term], course.series[term] + layer);
    }
    const V plane = hn::MulAdd(splat(speed), z, splat(start));
    if (layer == 0) {
      first_plane = std::floor(hn::GetLane(plane));
    }
    const V place = hn::Min(hn::ZeroIfNegative(plane - splat(first_plane)), last_plane);
    const auto behind = hn::ConvertTo(integers, place);
    hn::StoreU(behind, integers, &course.behind[layer]);
    store(place - hn::ConvertTo(floats, behind), &course.fraction[layer]);
  }
  return first_plane;
}

HWY_INLINE void sample_crossings(const Table& by_node, Course& course) {
  const std::ptrdiff_t u = course.to_node[1] * node_width;
  const std::ptrdiff_t v = course.to_node[2] * node_width;
  const float* const nodes = by_node[0];
  const std::int32_t* const corner = course.corner.data();
  const std::array<const float*, 4> weights = {course.weights[0], course.weights[1], course.weights[2],
                                               course.weights[3]};
  float* out = course.gas[0];
  std::int32_t* const deep = course.deep.data();
  for (std::size_t n = 0, count = course.crossings; n < count; ++n) {
    const float* at = nodes + corner[n] * node_width;
    const std::array<V, 4> weight = {splat(weights[0][n]), splat(weights[1][n]), splat(weights[2][n]),
                                     splat(weights[3][n])};
    V deepest = splat(0);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 2 * vectors; ++i, at += lanes, out += lanes) {
      const V near = hn::MulAdd(weight[1], load(at + u), weight[0] * load(at));
      const V value = hn::MulAdd(weight[3], load(at + u + v), hn::MulAdd(weight[2], load(at + v), near));
      deepest = i < vectors ? hn::Max(deepest, value) : deepest;
      store(value, out);
    }
    deep[n] = is_thin(deepest) ? 0 : 1;
  }
}

/// Asks for the nodes of a course, a few at a time.
class Prefetcher {
 public:
  Prefetcher(const Table& by_node, const Course& course, std::size_t calls)
      : nodes_(by_node[0]),
        corner_(course.corner.data()),
        to_node_(course.to_node),
        last_(4 * course.crossings - 1),
        each_call_(last_ / calls + 1) {}

  HWY_INLINE void operator()() {
    for (std::size_t i = 0; i < each_call_; ++i, next_ = std::min(next_ + 1, last_)) {
      const float* const node = nodes_ + (corner_[next_ / 4] + to_node_[next_ % 4]) * node_width;
      for (std::ptrdiff_t line = 0; line < node_width; line += widest_vector) {
        __builtin_prefetch(node + line, 0, 2);
      }
    }
  }

 private:
  const float* nodes_;
  const std::int32_t* corner_;
  std::array<std::ptrdiff_t, 4> to_node_;
  std::size_t last_;
  std::size_t each_call_;
  std::size_t next_ = 0;
};

/// Moves every photon up one bin. The reddest is left in `carried` for the next block, in exchange for the bluest.
HWY_INLINE void redshift(std::array<V, vectors>& photons, float& carried) {
  alignas(64) static constexpr std::array<std::int32_t, 16> from = {lanes - 1, 0, 1, 2,  3,  4,  5,  6,
                                                                    7,         8, 9, 10, 11, 12, 13, 14};
  V bluer = splat(carried);
#pragma GCC unroll 8
  for (V& vector : photons) {
    const V rotated = hn::TableLookupLanes(vector, hn::SetTableIndices(floats, from.data()));
    vector = hn::IfThenElse(hn::FirstN(floats, 1), bluer, rotated);
    bluer = rotated;
  }
  carried = hn::GetLane(bluer);
}

}  // namespace

HWY_FLATTEN void plot_course(const Layout& layout, const SightRay& ray, const float* redshifts, Course& course) {
  const auto steepest = static_cast<std::size_t>(
      std::ranges::max_element(ray.direction, {}, [](float part) { return std::abs(part); }) - ray.direction.begin());
  const float start = std::copysign(1.0F, ray.direction[steepest]) * ray.closest[steepest];
  const float speed = std::abs(ray.direction[steepest]);
  course.layers = ray.layers;
  const float first_plane = place_layers(ray, redshifts, start, speed, course);
  course.crossings = course.behind[course.layers - 1] + 2;

  const std::array<std::size_t, 3> axes = {steepest, (steepest + 1) % 3, (steepest + 2) % 3};
  course.to_node = {0, layout.stride[axes[1]], layout.stride[axes[2]], layout.stride[axes[1]] + layout.stride[axes[2]]};
  const std::array<float, 3> slope = {ray.direction[axes[0]] / speed, ray.direction[axes[1]] / speed,
                                      ray.direction[axes[2]] / speed};
  for (std::size_t n = 0; n < course.crossings; n += lanes) {
    const V plane = hn::Iota(floats, 0) + splat(first_plane + static_cast<float>(n));
    auto node = hn::Zero(integers);
    std::array<V, 3> beyond;
    for (std::size_t i = 0; i < 3; ++i) {
      const V intercept = splat(i == 0 ? 0 : ray.closest[axes[i]] - slope[i] * start);
      const V index = clamp(hn::MulAdd(splat(slope[i]), plane, intercept), 0,
                            static_cast<float>(layout.extent[axes[i]] - Layout::margin));
      const auto below = hn::ConvertTo(integers, index);
      node += below * hn::Set(integers, static_cast<std::int32_t>(layout.stride[axes[i]]));
      beyond[i] = index - hn::ConvertTo(floats, below);
    }
    hn::StoreU(node, integers, &course.corner[n]);
    const V both = beyond[1] * beyond[2];
    store((splat(1) - beyond[1]) * (splat(1) - beyond[2]), course.weights[0] + n);
    store(beyond[1] - both, course.weights[1] + n);
    store(beyond[2] - both, course.weights[2] + n);
    store(both, course.weights[3] + n);
  }
}

// All crossings are sampled before the first layer, so that no branch depends on where they fall.
HWY_FLATTEN void follow_course(const Table& by_node, Course& course, const Course& next, float* carried,
                               std::array<float, block_bins>& intensity) {
  sample_crossings(by_node, course);
  Prefetcher prefetch(by_node, next, course.layers);
  const std::int32_t* const crossing_behind = course.behind.data();
  const std::int32_t* const deep = course.deep.data();
  const float* const fraction = course.fraction.data();
  const float* const gas = course.gas[0];
  const std::array<const float*, 4> terms = {course.series[0], course.series[1], course.series[2], course.series[3]};
  std::array<V, vectors> photons;
  for (std::size_t n = 0; n < vectors; ++n) {
    photons[n] = load(&intensity[n * lanes]);
  }
  for (std::size_t layer = 0, layers = course.layers; layer < layers; ++layer) {
    prefetch();
    if (layer > 0) {
      redshift(photons, carried[layer]);
    }
    const std::ptrdiff_t crossing = crossing_behind[layer];
    const float* const behind = gas + crossing * node_width;
    const V front = splat(fraction[layer]);
    const auto between = [&](std::size_t n) HWY_ATTR {
      const V back = load(behind + n * lanes);
      return hn::MulAdd(front, load(behind + node_width + n * lanes) - back, back);
    };
    const V path = splat(terms[0][layer]);
    if ((deep[crossing] | deep[crossing + 1]) != 0) {
#pragma GCC unroll 8
      for (std::size_t n = 0; n < vectors; ++n) {
        photons[n] = cross_deep_layer(photons[n], between(n), between(vectors + n), path);
      }
    } else {
      const std::array<V, 4> series = {path, splat(terms[1][layer]), splat(terms[2][layer]), splat(terms[3][layer])};
#pragma GCC unroll 8
      for (std::size_t n = 0; n < vectors; ++n) {
        photons[n] = cross_thin_layer(photons[n], between(n), between(vectors + n), series);
      }
    }
  }
  for (std::size_t n = 0; n < vectors; ++n) {
    store(photons[n], &intensity[n * lanes]);
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(plot_course);
HWY_EXPORT(follow_course);

Course::Course(const Layout& layout, std::size_t most_layers)
    : series(4, most_layers),
      behind(most_layers),
      fraction(most_layers),
      corner(whole_vectors(std::ranges::max(layout.extent) + 8)),
      weights(4, corner.size()),
      gas(corner.size(), 2 * block_bins),
      deep(corner.size()) {}

void plot_course(const Layout& layout, const SightRay& ray, std::span<const float> redshifts, Course& course) {
  HWY_DYNAMIC_DISPATCH(plot_course)(layout, ray, redshifts.data(), course);
}

void follow_course(const Table& by_node, Course& course, const Course& next, float* carried,
                   std::array<float, block_bins>& intensity) {
  HWY_DYNAMIC_DISPATCH(follow_course)(by_node, course, next, carried, intensity);
}

}  // namespace affray::affine
#endif

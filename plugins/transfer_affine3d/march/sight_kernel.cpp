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
/// The covers and then the glows of a block.
using GasVectors = std::array<V, 2 * vectors>;

/// Solves γ(1 − z) = f for the middle of each layer. This is cheaper than storing it.
HWY_INLINE void place_layers(const SightRay& ray, SightWorkspace& workspace) {
  const V one = splat(1);
  const V p_squared = splat(ray.p_squared);
  for (std::int32_t layer = 0; layer < ray.layers; layer += lanes) {
    const V f = splat(ray.first_doppler) * load(&workspace.redshifts[layer]);
    const V sum = hn::MulAdd(f, f, one);
    const V z = hn::NegMulAdd(f, hn::Sqrt(hn::ZeroIfNegative(hn::NegMulAdd(sum, p_squared, f * f))), one) / sum;
    store(z, &workspace.z[layer]);
    store(path_factor(z, hn::MulAdd(z, z, p_squared)), &workspace.path[layer]);
  }
  workspace.path[0] *= ray.first_share;
}

/// Samples the gas where the ray crosses the planes of nodes across its steepest axis.
class PlaneCrossings {
 public:
  PlaneCrossings(const Layout& layout, const Table& by_node, const SightRay& ray) : gas_(by_node[0]) {
    std::size_t steepest = 0;
    for (std::size_t axis = 1; axis < 3; ++axis) {
      steepest = std::abs(ray.direction[axis]) > std::abs(ray.direction[steepest]) ? axis : steepest;
    }
    // Planes are counted in the direction of travel.
    sign_ = ray.direction[steepest] > 0 ? 1 : -1;
    start_ = static_cast<float>(sign_) * ray.closest[steepest];
    speed_ = std::abs(ray.direction[steepest]);
    for (std::size_t i = 0; i < 3; ++i) {
      const std::size_t axis = (steepest + i) % 3;
      slope_[i] = ray.direction[axis] / speed_;
      intercept_[i] = ray.closest[axis] - slope_[i] * start_;
      last_[i] = static_cast<float>(layout.extent[axis] - Layout::margin);
      stride_[i] = layout.stride[axis] * static_cast<std::ptrdiff_t>(2 * block_bins);
    }
  }

  float plane_at(float z) const { return start_ + speed_ * z; }

  struct Crossing {
    const float* corner;
    float du;
    float dv;
  };

  /// Also starts to load the crossing's nodes, which are mostly not in the cache.
  HWY_INLINE Crossing locate(int plane) const {
    const float u = std::clamp(intercept_[1] + slope_[1] * static_cast<float>(plane), 0.0F, last_[1]);
    const float v = std::clamp(intercept_[2] + slope_[2] * static_cast<float>(plane), 0.0F, last_[2]);
    const int i = static_cast<int>(u);
    const int j = static_cast<int>(v);
    const float* corner =
        gas_ + std::clamp(sign_ * plane, 0, static_cast<int>(last_[0])) * stride_[0] + i * stride_[1] + j * stride_[2];
    for (std::size_t line = 0; line < 2 * block_bins; line += widest_vector) {
      __builtin_prefetch(corner + line);
      __builtin_prefetch(corner + line + stride_[1]);
      __builtin_prefetch(corner + line + stride_[2]);
      __builtin_prefetch(corner + line + stride_[1] + stride_[2]);
    }
    return {corner, u - static_cast<float>(i), v - static_cast<float>(j)};
  }

  HWY_INLINE void sample(const Crossing& crossing, GasVectors& out) const {
    auto [at, du, dv] = crossing;
    const std::array<V, 4> weight = {splat((1 - du) * (1 - dv)), splat(du * (1 - dv)), splat((1 - du) * dv),
                                     splat(du * dv)};
#pragma GCC unroll 8
    for (std::size_t n = 0; n < out.size(); ++n, at += lanes) {
      const V near = hn::MulAdd(weight[1], load(at + stride_[1]), weight[0] * load(at));
      out[n] =
          hn::MulAdd(weight[3], load(at + stride_[1] + stride_[2]), hn::MulAdd(weight[2], load(at + stride_[2]), near));
    }
  }

 private:
  const float* gas_;
  int sign_;
  float start_;
  float speed_;
  std::array<float, 3> slope_{};
  std::array<float, 3> intercept_{};
  std::array<float, 3> last_{};
  std::array<std::ptrdiff_t, 3> stride_{};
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

HWY_FLATTEN void follow_ray(const Layout& layout, const Table& by_node, const SightRay& ray, SightWorkspace& workspace,
                            float* carried, std::array<float, block_bins>& intensity) {
  place_layers(ray, workspace);
  const PlaneCrossings crossings(layout, by_node, ray);
  const float* const z = workspace.z.data();
  const float* const path = workspace.path.data();
  std::array<V, vectors> photons;
  for (std::size_t n = 0; n < vectors; ++n) {
    photons[n] = load(&intensity[n * lanes]);
  }
  int plane = static_cast<int>(std::floor(crossings.plane_at(z[0])));
  GasVectors behind;
  GasVectors ahead;
  constexpr unsigned lookahead = 4;
  std::array<PlaneCrossings::Crossing, lookahead> coming{};
  for (int next = plane + 2; next < plane + 2 + static_cast<int>(lookahead); ++next) {
    coming[next % lookahead] = crossings.locate(next);
  }
  crossings.sample(crossings.locate(plane), behind);
  crossings.sample(crossings.locate(plane + 1), ahead);
  for (std::int32_t layer = 0, layers = ray.layers; layer < layers; ++layer) {
    float fraction = crossings.plane_at(z[layer]) - static_cast<float>(plane);
    for (; fraction > 1; fraction -= 1) {
      behind = ahead;
      const int next = ++plane + 1;
      crossings.sample(coming[next % lookahead], ahead);
      coming[next % lookahead] = crossings.locate(next + static_cast<int>(lookahead));
    }
    if (layer > 0) {
      redshift(photons, carried[layer]);
    }
    const V front = splat(fraction);
    const V back = splat(1 - fraction);
#pragma GCC unroll 8
    for (std::size_t n = 0; n < vectors; ++n) {
      photons[n] = cross_layer(photons[n], hn::MulAdd(front, ahead[n], back * behind[n]),
                               hn::MulAdd(front, ahead[vectors + n], back * behind[vectors + n]), splat(path[layer]));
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

HWY_EXPORT(follow_ray);

void follow_ray(const Layout& layout, const Table& by_node, const SightRay& ray, SightWorkspace& workspace,
                float* carried, std::array<float, block_bins>& intensity) {
  HWY_DYNAMIC_DISPATCH(follow_ray)(layout, by_node, ray, workspace, carried, intensity);
}

}  // namespace affray::affine
#endif

#include <utility>
#include <vector>

#include "splitting/ray_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "splitting/response_kernel.cpp"
#include <hwy/foreach_target.h>

#include "splitting/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// For every point, the step that leads to it as a linear map from I − S at its start and from the rise of S. The
/// deposits carry the receiver's weights. The ghosts of these rows stay zero.
class History {
 public:
  enum Term { source, kept, kept_rise, start, start_rise, end, end_rise, terms };

  History(RayWorkspace& workspace, std::size_t points, std::size_t width) : stride_(width + ghosts) {
    if (std::exchange(workspace.history_width, width) != width) {
      workspace.history.clear();
    }
    workspace.history.resize(std::max(workspace.history.size(), (points * terms + 1) * stride_));
    rows_ = workspace.history.data() + ghosts;
  }

  float* row(std::size_t point, Term term) const { return rows_ + (point * terms + term) * stride_; }

 private:
  std::size_t stride_;
  float* rows_;
};

HWY_INLINE void record(const std::vector<RayPoint>& points, const RayFields& fields, std::span<const float> receiver,
                       RowPool& pool, const History& history) {
  const std::size_t width = fields.width;
  GasSampler gas(fields, pool);
  float* const profile = pool.take();
  std::copy_n(receiver.begin(), width, profile);
  extend(profile, width);
  std::array<float*, 2> opacity = {pool.take(), pool.take()};
  std::array<float*, 2> weight = {pool.take(), pool.take()};
  for (std::size_t index = 0; index < points.size(); ++index) {
    const RayPoint& point = points[index];
    const std::ptrdiff_t moved = index > 0 ? point.moved_since(points[index - 1]) : 0;
    gas.gather(*point.stencil);
    for (std::size_t m = 0; m < width; m += lanes) {
      const OpacityAndSource local = gas.at(point, m);
      const V end_weight = point.interpolate(profile + m) * splat(1 / (point.doppler * point.doppler));
      store(local.opacity, opacity[1] + m);
      store(end_weight, weight[1] + m);
      store(local.source, history.row(index, History::source) + m);
      if (index > 0) {
        const Step step(load(opacity[0] + m - moved), local.opacity, point.length);
        const V start_weight = load(weight[0] + m - moved);
        const StepResult of_excess = step.propagate(splat(1), splat(0));
        const StepResult of_rise = step.propagate(splat(0), splat(1));
        store(of_excess.excess, history.row(index, History::kept) + m);
        store(of_rise.excess, history.row(index, History::kept_rise) + m);
        store(start_weight * of_excess.at_start, history.row(index, History::start) + m);
        store(start_weight * of_rise.at_start, history.row(index, History::start_rise) + m);
        store(end_weight * of_excess.at_end, history.row(index, History::end) + m);
        store(end_weight * of_rise.at_end, history.row(index, History::end_rise) + m);
      }
    }
    extend(opacity[1], width);
    extend(weight[1], width);
    std::swap(opacity[0], opacity[1]);
    std::swap(weight[0], weight[1]);
  }
}

/// Spreads what the points receive from one emitting point over pairs of nodes.
class Couplings {
 public:
  Couplings(const RayFields& fields, const Stencil& emitter, float weight) : fields_(fields), emitter_(emitter) {
    float total = 1e-30F;
    for (std::size_t tap = 0; tap < emitter.count; ++tap) {
      emitted_[tap] = emitter.weight[tap] * fields.strength[emitter.node[tap]];
      total += emitted_[tap];
    }
    for (std::size_t tap = 0; tap < emitter.count; ++tap) {
      emitted_[tap] = weight * (emitted_[tap] / total);
    }
  }

  bool reaches(const Stencil& receiver) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (std::abs(receiver.corner[axis] - emitter_.corner[axis]) > fields_.neighbours[axis] + 1) {
        return false;
      }
    }
    return true;
  }

  /// Stations in one cell are summed first.
  void add(const Stencil& receiver, float response) {
    if (receiver.corner != corner_) {
      flush();
      corner_ = receiver.corner;
    }
    for (std::size_t tap = 0; tap < receiver.count; ++tap) {
      pending_ |= 1U << receiver.upper[tap];
      received_[receiver.upper[tap]] += receiver.weight[tap] * response;
      node_[receiver.upper[tap]] = receiver.node[tap];
    }
  }

  void flush() {
    const auto [reach0, reach1, reach2] = fields_.neighbours;
    const unsigned span0 = 2 * reach0 + 1;
    const unsigned span1 = 2 * reach1 + 1;
    const unsigned span2 = 2 * reach2 + 1;
    for (; pending_ != 0; pending_ &= pending_ - 1) {
      const int upper = __builtin_ctz(pending_);
      const int base0 = emitter_.corner[0] - corner_[0] - (upper & 1) + reach0;
      const int base1 = emitter_.corner[1] - corner_[1] - (upper >> 1 & 1) + reach1;
      const int base2 = emitter_.corner[2] - corner_[2] - (upper >> 2) + reach2;
      float* const row = fields_.out + std::size_t{node_[upper]} * span0 * span1 * span2;
      for (std::size_t tap = 0; tap < emitter_.count; ++tap) {
        const unsigned i = base0 + (emitter_.upper[tap] & 1);
        const unsigned j = base1 + (emitter_.upper[tap] >> 1 & 1);
        const unsigned k = base2 + (emitter_.upper[tap] >> 2);
        if (i < span0 && j < span1 && k < span2) {
          row[(i * span1 + j) * span2 + k] += received_[upper] * emitted_[tap];
        }
      }
      received_[upper] = 0;
    }
  }

 private:
  const RayFields& fields_;
  const Stencil& emitter_;
  std::array<float, 8> emitted_{};
  std::array<std::int16_t, 3> corner_{};
  unsigned pending_ = 0;
  std::array<float, 8> received_{};
  std::array<std::uint32_t, 8> node_{};
};

/// Follows the light of one point. S rises on the step before it and falls on the step after.
HWY_INLINE void follow(const std::vector<RayPoint>& points, std::size_t emitter, const History& history,
                       std::size_t width, float* excess, Couplings& couplings) {
  const float* const source = history.row(emitter, History::source);
  for (std::size_t m = 0; m < width; m += lanes) {
    store(emitter == 0 ? hn::Neg(load(source + m)) : splat(0), excess + m);
  }
  V arrived = splat(0);
  float strongest = 0;
  std::size_t index = std::max<std::size_t>(emitter, 1);
  for (; index < points.size(); ++index) {
    const std::ptrdiff_t moved = points[index].offset - points[emitter].offset;
    if (std::abs(moved) > ghosts) {
      break;
    }
    const V sign = splat(index == emitter ? 1.0F : (index == emitter + 1 ? -1.0F : 0.0F));
    V at_start = std::exchange(arrived, splat(0));
    for (std::size_t m = 0; m < width; m += lanes) {
      const V before = load(excess + m);
      const V rise = sign * load(source + m);
      const auto mapped = [&](History::Term of_excess, History::Term of_rise) HWY_ATTR {
        return hn::MulAdd(load(history.row(index, of_excess) + m + moved), before,
                          load(history.row(index, of_rise) + m + moved) * rise);
      };
      at_start += mapped(History::start, History::start_rise);
      arrived += mapped(History::end, History::end_rise);
      store(mapped(History::kept, History::kept_rise), excess + m);
    }
    const float response = sum_of_lanes(at_start);
    couplings.add(*points[index - 1].stencil, response);
    strongest = std::max(strongest, std::abs(response));
    if (!couplings.reaches(*points[index].stencil) ||
        (index > emitter + 1 && std::abs(response) <= 1e-6F * strongest)) {
      return;
    }
  }
  couplings.add(*points[index - 1].stencil, sum_of_lanes(arrived));
}

}  // namespace

HWY_FLATTEN void add_response(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                              std::span<const float> receiver, RayWorkspace& workspace) {
  std::vector<RayPoint> points;
  points.reserve(traversal.ray.points.size());
  for (std::size_t index = 0; index < traversal.ray.points.size(); ++index) {
    points.emplace_back(traversal, index, rule);
  }
  RowPool pool(workspace.rows, fields.width);
  const History history(workspace, points.size(), fields.width);
  record(points, fields, receiver, pool, history);
  float* const excess = pool.take();
  for (std::size_t emitter = 0; emitter < points.size(); ++emitter) {
    Couplings couplings(fields, *points[emitter].stencil, traversal.weight);
    follow(points, emitter, history, fields.width, excess, couplings);
    couplings.flush();
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(add_response);

void add_response(const Traversal& traversal, const RayFields& fields, const WavelengthRule& rule,
                  std::span<const float> receiver, RayWorkspace& workspace) {
  HWY_DYNAMIC_DISPATCH(add_response)(traversal, fields, rule, receiver, workspace);
}

}  // namespace affray::affine
#endif

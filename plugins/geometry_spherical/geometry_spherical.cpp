// A grid in radius, polar angle and azimuth.
#include <algorithm>
#include <cmath>

#include "affray/geometry.hpp"
#include "affray/log.hpp"
#include "affray/physics.hpp"
#include "affray/plugin.hpp"

namespace affray {
namespace {

std::vector<double> linear_radii(double inner, double outer, std::size_t count) {
  std::vector<double> radii(count);
  for (std::size_t i = 0; i < count; ++i) {
    radii[i] = std::lerp(inner, outer, i / (count - 1.0));
  }
  return radii;
}

std::vector<double> logarithmic_radii(double inner, double outer, std::size_t count) {
  // Without a core, the centre is followed by a node at about two mean widths.
  const std::size_t first = inner > 0 ? 0 : 1;
  const double start = inner > 0 ? inner : outer * 2 / (count + 1.0);
  std::vector<double> radii(count);
  for (std::size_t i = first; i + 1 < count; ++i) {
    radii[i] = start * std::pow(outer / start, (i - first) / (count - 1.0 - first));
  }
  radii.back() = outer;
  return radii;
}

/// The least value between `low` and `high` for which `reached` holds, or `high`.
template <class Predicate>
double bisect(double low, double high, const Predicate& reached) {
  for (int step = 0; step < 52; ++step) {
    const double middle = (low + high) / 2;
    (reached(middle) ? high : low) = middle;
  }
  return high;
}

/// Radii that are even in ln τ, except where that would make an interval too wide or too thin.
class DepthSpacing {
 public:
  DepthSpacing(const ModelInfo& model, const DepthScale& depth, std::size_t count)
      : depth_(depth), inner_(model.core_radius), outer_(model.gas_radius), count_(count) {
    const bool has_surface_depth = depth.mean_depth_at(outer_) > 0;
    offset_ = has_surface_depth ? 0 : 1e-3 * std::min(1.0, depth.mean_depth_at(inner_));
    // A range of depths that the user chose is disturbed less.
    const double mean_width = (outer_ - inner_) / (count - 1.0);
    widest_ = (has_surface_depth ? 5 : 2.5) * mean_width;
    thinnest_ = std::min(1e-10 * outer_, mean_width / 2);
  }

  std::vector<double> radii() const {
    const double range = log_depth(inner_) - log_depth(outer_);
    std::vector<double> radii = walk(bisect(0, range, [&](double step) { return walk(step).back() == outer_; }));
    radii.back() = outer_;
    // A stretch of vacuum can leave nodes to spare.
    while (radii.size() < count_) {
      std::size_t widest = 1;
      for (std::size_t i = 2; i < radii.size(); ++i) {
        widest = radii[i] - radii[i - 1] > radii[widest] - radii[widest - 1] ? i : widest;
      }
      radii.insert(radii.begin() + widest, (radii[widest - 1] + radii[widest]) / 2);
    }
    return radii;
  }

 private:
  double log_depth(double radius) const { return std::log(depth_.mean_depth_at(radius) + offset_); }

  /// Steps outwards until the surface is reached or the nodes run out.
  std::vector<double> walk(double step) const {
    std::vector<double> radii{inner_};
    while (radii.size() < count_ && radii.back() < outer_) {
      const double from = radii.back();
      const double target = log_depth(from) - step;
      const double to = bisect(from + thinnest_, from + widest_, [&](double r) { return log_depth(r) <= target; });
      radii.push_back(to < outer_ - thinnest_ / 100 ? to : outer_);
    }
    return radii;
  }

  const DepthScale& depth_;
  double inner_;
  double outer_;
  std::size_t count_;
  double offset_ = 0;
  double widest_ = 0;
  double thinnest_ = 0;
};

class SphericalGeometry : public Geometry {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::integer("points", "nodes in radius, polar angle and azimuth")
            .list(3)
            .at_least(1)
            .at_most(10000)
            .defaults_to("[65, 17, 33]"),
        Parameter::word("spacing", {"linear", "log_r", "log_tau"},
                        "radial nodes are even in r, ln r or ln(optical depth)")
            .defaults_to("linear"),
    };
  }

  explicit SphericalGeometry(Settings settings) : settings_(std::move(settings)) {
    if (settings_.integers("points")[0] < 2) {
      throw InputError(settings_.place("points"), "needs at least 2 radial nodes, one on each surface");
    }
  }

  Grid lay_out(const ModelInfo& model, const DepthScale& depth) const override {
    const std::vector<std::int64_t>& points = settings_.integers("points");
    std::vector<double> nodes = radii(model, depth, points[0]);
    if (std::ranges::adjacent_find(nodes, std::greater_equal{}) != nodes.end()) {
      throw InputError(settings_.place("points"), "the model is too thin for so many radial nodes");
    }
    return {Coordinates::spherical,
            {Axis::through(std::move(nodes)), Axis::centred(0, pi, points[1]), Axis::centred(0, 2 * pi, points[2])}};
  }

 private:
  std::vector<double> radii(const ModelInfo& model, const DepthScale& depth, std::size_t count) const {
    if (settings_.is("spacing", "log_r")) {
      return logarithmic_radii(model.core_radius, model.gas_radius, count);
    }
    if (settings_.is("spacing", "log_tau")) {
      if (depth.mean_depth_at(model.core_radius) > depth.mean_depth_at(model.gas_radius)) {
        return DepthSpacing(model, depth, count).radii();
      }
      log_warning(
          "spacing is log_tau, but the opacities give no continuum optical depth; the radii are spaced linearly");
    }
    return linear_radii(model.core_radius, model.gas_radius, count);
  }

  Settings settings_;
};

}  // namespace
}  // namespace affray

AFFRAY_PLUGIN(affray::SphericalGeometry, "geometry_spherical", "A grid in radius, polar angle and azimuth")

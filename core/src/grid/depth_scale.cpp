#include "grid/depth_scale.hpp"

#include <algorithm>
#include <mutex>

#include "grid/parallel_for.hpp"
#include "grid/radial_intervals.hpp"

namespace affray {
namespace {

/// The summed grey estimates.
struct Extinction {
  std::vector<const Opacity*> opacities;

  double operator()(double radius, const GasState& gas) const {
    double sum = 0;
    for (const Opacity* opacity : opacities) {
      sum += gas.filled ? opacity->grey_estimate(radius, gas.density) : 0;
    }
    return sum;
  }
};

/// The index of the interval between ascending `radii` that holds `radius`, or of the nearest one.
std::size_t interval_of(const std::vector<double>& radii, double radius) {
  return std::upper_bound(radii.begin() + 1, radii.end() - 1, radius) - radii.begin() - 1;
}

/// The depth in a spherical model: the extinction is a parabola in each of as many layers as that takes.
class SphericalDepth final : public DepthScale {
 public:
  SphericalDepth(const Model& model, const Extinction& extinction) : radii_{model.info().core_radius} {
    const auto values = [&](const RadialInterval& interval) {
      Values result{};
      for (std::size_t point = 0; point < result.size(); ++point) {
        result[point] = extinction(interval.radius(point), interval.gas[point]);
      }
      return result;
    };
    subdivide_radius(
        model, radial_breaks(model.info(), 256, {}),
        [&](const RadialInterval& interval) { return is_smooth(values(interval)); },
        [&](const RadialInterval& interval) {
          radii_.push_back(interval.outer);
          layers_.push_back(fit(values(interval)));
        });
    for (std::size_t i = layers_.size() - 1; i > 0; --i) {
      layers_[i - 1].depth_above = depth_in(i, radii_[i]);
    }
  }

  double depth_at(const Vec3& position) const override { return mean_depth_at(norm(position)); }

  double mean_depth_at(double radius) const override {
    return depth_in(interval_of(radii_, radius), std::clamp(radius, radii_.front(), radii_.back()));
  }

 private:
  using Values = std::array<double, interval_points.size()>;

  /// χ = top + slope · u + curvature · u², with u from 0 at the outer edge to 1 at the inner one.
  struct Layer {
    double top = 0;
    double slope = 0;
    double curvature = 0;
    double depth_above = 0;
  };

  static bool is_smooth(const Values& values) { return std::ranges::max(values) <= 1.03 * std::ranges::min(values); }

  static Layer fit(const Values& values) {
    if (!is_smooth(values)) {
      return {(values[1] + values[2] + values[3]) / 3};
    }
    constexpr double step = interval_points[2] - interval_points[1];
    const double gradient = (values[1] - values[3]) / (2 * step);
    const double curvature = (values[1] - 2 * values[2] + values[3]) / (2 * step * step);
    return {values[2] - gradient / 2 + curvature / 4, gradient - curvature, curvature};
  }

  double depth_in(std::size_t index, double radius) const {
    const Layer& layer = layers_[index];
    const double path = radii_[index + 1] - radius;
    const double u = path / (radii_[index + 1] - radii_[index]);
    return layer.depth_above + path * (layer.top + u * (layer.slope / 2 + u * layer.curvature / 3));
  }

  std::vector<double> radii_;
  std::vector<Layer> layers_;
};

/// The depth in a model of any shape, interpolated in a table over radius and direction.
class TabulatedDepth final : public DepthScale {
 public:
  TabulatedDepth(const Model& model, const Extinction& extinction)
      : radii_(table_radii(model.info())), depths_(polar_steps * azimuth_steps * radii_.size()), mean_(radii_.size()) {
    for_chunks(polar_steps * azimuth_steps, [&](std::size_t first, std::size_t end) {
      ModelSampler sampler(model);
      for (std::size_t ray = first; ray < end; ++ray) {
        integrate(ray, sampler, extinction);
      }
    });
    for (std::size_t ray = 0; ray < polar_steps * azimuth_steps; ++ray) {
      const double share = std::sin(polar_angle(ray)) * std::sin(step / 2) / azimuth_steps;
      for (std::size_t i = 0; i < radii_.size(); ++i) {
        mean_[i] += share * depths_[ray * radii_.size() + i];
      }
    }
  }

  double depth_at(const Vec3& position) const override {
    const double theta = std::atan2(std::hypot(position.x, position.y), position.z);
    const double row = std::clamp(theta / step - 0.5, 0.0, polar_steps - 1.0);
    const double column = std::atan2(position.y, position.x) / step + azimuth_steps;
    const std::size_t j = std::min(static_cast<std::size_t>(row), polar_steps - 2);
    const auto k = static_cast<std::size_t>(column);
    const auto on_ray = [&](std::size_t at_row, std::size_t at_column) {
      return interpolate(&depths_[(at_row * azimuth_steps + at_column % azimuth_steps) * radii_.size()],
                         norm(position));
    };
    const auto on_row = [&](std::size_t at_row) {
      return std::lerp(on_ray(at_row, k), on_ray(at_row, k + 1), column - k);
    };
    return std::lerp(on_row(j), on_row(j + 1), row - j);
  }

  double mean_depth_at(double radius) const override { return interpolate(mean_.data(), radius); }

 private:
  static constexpr std::size_t polar_steps = 48;
  static constexpr std::size_t azimuth_steps = 2 * polar_steps;
  static constexpr double step = pi / polar_steps;

  static double polar_angle(std::size_t ray) {
    const std::size_t row = ray / azimuth_steps;
    return (row + 0.5) * step;
  }

  static std::vector<double> table_radii(const ModelInfo& model) {
    constexpr int log_steps = 64;
    std::vector<double> near_core;
    for (int i = 1; i < log_steps && model.core_radius > 0; ++i) {
      near_core.push_back(model.core_radius * std::pow(model.gas_radius / model.core_radius, 1.0 * i / log_steps));
    }
    return radial_breaks(model, 320, near_core);
  }

  void integrate(std::size_t ray, ModelSampler& sampler, const Extinction& extinction) {
    const Vec3 direction = unit_vector(polar_angle(ray), ray % azimuth_steps * step);
    const auto middle = [&](std::size_t i) { return (radii_[i] + radii_[i + 1]) / 2; };
    std::vector<Vec3> positions(radii_.size() - 1);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      positions[i] = middle(i) * direction;
    }
    const auto gas = sampler.sample(positions);
    double* const depth = &depths_[ray * radii_.size()];
    for (std::size_t i = positions.size(); i-- > 0;) {
      depth[i] = depth[i + 1] + extinction(middle(i), gas[i]) * (radii_[i + 1] - radii_[i]);
    }
  }

  double interpolate(const double* depth, double radius) const {
    const std::size_t i = interval_of(radii_, radius);
    return std::lerp(depth[i], depth[i + 1], std::clamp((radius - radii_[i]) / (radii_[i + 1] - radii_[i]), 0.0, 1.0));
  }

  std::vector<double> radii_;
  std::vector<double> depths_;  ///< [ray][radius]
  std::vector<double> mean_;
};

class LazyDepthScale final : public DepthScale {
 public:
  LazyDepthScale(const Model& model, std::vector<const Opacity*> opacities)
      : model_(model), extinction_{std::move(opacities)} {}

  double depth_at(const Vec3& position) const override {
    build();
    return surface_depth_ + below_surface_->depth_at(position);
  }

  double mean_depth_at(double radius) const override {
    build();
    return surface_depth_ + below_surface_->mean_depth_at(radius);
  }

 private:
  void build() const {
    std::call_once(built_, [this] {
      if (model_.info().spherical) {
        below_surface_ = std::make_unique<SphericalDepth>(model_, extinction_);
      } else {
        below_surface_ = std::make_unique<TabulatedDepth>(model_, extinction_);
      }
      for (const Opacity* opacity : extinction_.opacities) {
        surface_depth_ += opacity->surface_depth();
      }
    });
  }

  const Model& model_;
  Extinction extinction_;
  mutable std::once_flag built_;
  mutable std::unique_ptr<DepthScale> below_surface_;
  mutable double surface_depth_ = 0;
};

class ExpandedDepth final : public DepthScale {
 public:
  ExpandedDepth(const DepthScale& original, double growth) : original_(original), growth_(growth) {}

  double depth_at(const Vec3& position) const override {
    return original_.depth_at(1 / growth_ * position) / (growth_ * growth_);
  }

  double mean_depth_at(double radius) const override {
    return original_.mean_depth_at(radius / growth_) / (growth_ * growth_);
  }

 private:
  const DepthScale& original_;
  double growth_;
};

}  // namespace

std::unique_ptr<DepthScale> expanded_depth_scale(const DepthScale& original, double growth) {
  return std::make_unique<ExpandedDepth>(original, growth);
}

std::unique_ptr<DepthScale> make_depth_scale(const Model& model, std::vector<const Opacity*> opacities) {
  return std::make_unique<LazyDepthScale>(model, std::move(opacities));
}

}  // namespace affray

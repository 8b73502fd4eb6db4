#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "grid/model_sampler.hpp"

namespace affray {

/// Where an interval is sampled, as shares of its width: three Gauss-Legendre points, and both ends to notice a jump.
inline constexpr std::array<double, 5> interval_points{1e-6, 0.1127016653792583, 0.5, 0.8872983346207417, 1 - 1e-6};
inline constexpr std::array<double, 5> interval_weights{0, 5.0 / 18, 8.0 / 18, 5.0 / 18, 0};

/// A stretch of radius, and a spherical model's gas at its interval_points.
struct RadialInterval {
  double inner = 0;
  double outer = 0;
  std::span<const GasState> gas{};

  double radius(std::size_t point) const { return inner + interval_points[point] * (outer - inner); }
};

/// Ascending radii from the core to the surface: `even_steps` equal steps, the model's radial edges and `extra`.
std::vector<double> radial_breaks(const ModelInfo& model, std::size_t even_steps, std::span<const double> extra);

/// Halves the intervals between `breaks` until they are `smooth`, or too thin or too many to go on, and hands them to
/// `accept` from the inside out.
void subdivide_radius(const Model& model, std::span<const double> breaks,
                      const std::function<bool(const RadialInterval&)>& smooth,
                      const std::function<void(const RadialInterval&)>& accept);

}  // namespace affray

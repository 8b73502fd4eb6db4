#include "common/image_plane.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/kinematics.hpp"

namespace affray::affine {
namespace {

/// The two-point Gauss rule on [0, 1]; both weights are ½.
constexpr std::array<double, 2> gauss_points = {0.21132486540518713, 0.7886751345948129};

/// Covers inner < p < outer evenly in μ = √(1 − p²/outer²), in which the light from a sphere's limb is smooth.
void add_limb_rings(double inner, double outer, std::size_t points, std::vector<Ring>& rings) {
  const double widest = std::sqrt((outer - inner) * (outer + inner)) / outer;
  const auto add = [&](double mu, double width) {
    rings.push_back({outer * std::sqrt(1 - mu * mu), 2 * pi * outer * outer * mu * width});
  };
  if (points == 1) {
    add(2 * widest / 3, 3 * widest / 4);  // the one-point rule for the weight μ
    return;
  }
  const std::size_t pieces = (points + 1) / 2;
  const double width = widest / static_cast<double>(pieces);
  for (std::size_t piece = pieces; piece-- > 0;) {
    add((static_cast<double>(piece) + gauss_points[1]) * width, width / 2);
    add((static_cast<double>(piece) + gauss_points[0]) * width, width / 2);
  }
}

double narrowest_cell(const Axis& axis) {
  double narrowest = axis.edges.back() - axis.edges.front();
  for (std::size_t i = 0; i < axis.size(); ++i) {
    narrowest = std::min(narrowest, axis.edges[i + 1] - axis.edges[i]);
  }
  return narrowest;
}

/// In cells.
struct Extent {
  /// Of a ball with as many cells as take part in the weights.
  double size = 0;
  /// The radius that holds 95% of the weights.
  double radius = 0;
};

Extent extent_of(const Grid& grid, double cell, const std::vector<double>& weights) {
  std::vector<double> by_radius(1);
  double squares = 0;
  for (std::size_t node = 0; node < grid.size(); ++node) {
    const auto shell = static_cast<std::size_t>(norm(grid.position(node)) / cell);
    by_radius.resize(std::max(by_radius.size(), shell + 1));
    by_radius[shell] += weights[node];
    squares += weights[node] * weights[node];
  }
  std::partial_sum(by_radius.begin(), by_radius.end(), by_radius.begin());
  const double total = by_radius.back();
  return {squares > 0 ? std::cbrt(0.75 / pi * total * total / squares) : HUGE_VAL,
          static_cast<double>(std::ranges::lower_bound(by_radius, 0.95 * total) - by_radius.begin() + 1)};
}

}  // namespace

std::vector<Ring> shell_rings(const std::vector<double>& radii, std::size_t points) {
  std::vector<Ring> rings;
  if (radii.front() > 0) {
    add_limb_rings(0, radii.front(), 4 * points, rings);
  }
  for (std::size_t shell = 1; shell < radii.size(); ++shell) {
    const double ratio = radii[shell - 1] / radii[shell];
    const double widest = std::sqrt(1 - ratio * ratio);
    const std::size_t count = widest < 0.2 ? points / 2 : (widest < 0.7 ? points : 2 * points);
    add_limb_rings(radii[shell - 1], radii[shell], count, rings);
  }
  return rings;
}

// One fixed wavelength, since the rays must not depend on the request.
ImagePlane::ImagePlane(Medium& medium) : ImagePlane(medium.gas(), medium.continuum(5000 * cgs::angstrom)) {}

ImagePlane::ImagePlane(const Gas& gas, const std::vector<float>& extinction) : gas_(gas), reach_(gas_reach(gas)) {
  if (gas_.grid.coordinates == Coordinates::spherical) {
    return;
  }
  const auto& axes = gas_.grid.axes;
  cell_ = std::min({narrowest_cell(axes[0]), narrowest_cell(axes[1]), narrowest_cell(axes[2])});
  std::vector<double> scattering(extinction.size());
  std::vector<double> emitting(extinction.size());
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    scattering[node] = gas_.filling[node] > 0 ? std::min(extinction[node] * cell_, 1.0) : 0;
    emitting[node] = scattering[node] * std::pow(gas_.temperature[node], 4);
  }
  const Extent wide = extent_of(gas_.grid, cell_, scattering);
  const Extent hot = extent_of(gas_.grid, cell_, emitting);
  // Some 250 rays cross the gas, and 80 a hot spot. Rounding keeps them in place from pass to pass.
  pitch_ = cell_ * std::clamp(std::round(8 * std::min(wide.size / 9, hot.size / 5)) / 8, 0.5, 2.0);
  bright_radius_ = std::max(cell_ * std::max(wide.radius, hot.radius), gas_.model.core_radius);
}

std::vector<ImageRay> ImagePlane::rays(const View& view) const {
  return gas_.grid.coordinates == Coordinates::spherical ? rings(view) : spiral(view);
}

std::vector<ImageRay> ImagePlane::rings(const View& view) const {
  const auto& axes = gas_.grid.axes;
  const double pitch = view.spacing * view.spacing * std::min(narrowest_cell(axes[1]), narrowest_cell(axes[2]));
  const double count = std::max(2.0, std::ceil(2 * pi / pitch));
  const auto [first, second] = transverse_axes(view.direction);
  std::vector<ImageRay> rays;
  double twist = 7 * view.direction.x + 11 * view.direction.y;
  for (const Ring& ring : shell_rings(axes[0].nodes, view.spacing > 1 ? 2 : 4)) {
    twist += std::numbers::phi;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * pi * (k + twist) / count;
      rays.push_back({ring.radius * (std::cos(angle) * first + std::sin(angle) * second), ring.area / count});
    }
  }
  return rays;
}

// Each ray stands for a ring of its own, and is turned from the last by the golden angle. So even a sparse view follows
// a sharp limb closely.
std::vector<ImageRay> ImagePlane::spiral(const View& view) const {
  constexpr double widest_pitch = 3;
  constexpr double least_core_rays = 128;
  const std::array<Vec3, 2> axes = transverse_axes(view.direction);
  std::vector<ImageRay> rays;
  double turns = 7 * view.direction.x + 11 * view.direction.y;
  double covered = 0;
  const auto add = [&](double area) {
    const double radius = std::sqrt((covered + view.arms * area / 2) / pi);
    turns += std::numbers::phi;
    for (int arm = 0; arm < view.arms; ++arm) {
      const double angle = 2 * pi * (turns + arm) / view.arms;
      rays.push_back({radius * (std::cos(angle) * axes[0] + std::sin(angle) * axes[1]), area});
    }
    covered += view.arms * area;
  };
  const double sparseness = view.spacing * view.spacing;
  const double core = pi * gas_.model.core_radius * gas_.model.core_radius;
  const double core_rings = std::ceil(std::max(core / (pitch_ * pitch_), least_core_rays) / sparseness / view.arms);
  for (int ring = 0; core > 0 && ring < core_rings; ++ring) {
    add(core / core_rings / view.arms);
  }
  while (covered < pi * reach_ * reach_) {
    double pitch =
        std::min(pitch_ * std::max(1.0, covered / (pi * bright_radius_ * bright_radius_)), widest_pitch * cell_);
    if (core > 0) {
      // The light that a core sheds on the gas falls off on the scale of the distance.
      pitch = std::min(pitch, std::sqrt(covered / least_core_rays));
    }
    add(sparseness * pitch * pitch);
  }
  return rays;
}

}  // namespace affray::affine

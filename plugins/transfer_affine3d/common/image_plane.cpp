// Quadratures over an observer's image plane.
#include <algorithm>
#include <cmath>

#include "common/quadrature.hpp"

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

std::vector<Ring> even_rings(double core, double reach, double spacing) {
  std::vector<Ring> rings;
  if (core > 0) {
    add_limb_rings(0, core, 4 + static_cast<std::size_t>(core / spacing), rings);
  }
  const auto pieces = static_cast<std::size_t>(std::max(4.0, std::ceil((reach - core) / (2 * spacing))));
  const double width = (reach - core) / static_cast<double>(pieces);
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    for (const double point : gauss_points) {
      const double radius = core + (static_cast<double>(piece) + point) * width;
      rings.push_back({radius, pi * radius * width});
    }
  }
  return rings;
}

double narrowest_cell(const Axis& axis) {
  double narrowest = axis.edges.back() - axis.edges.front();
  for (std::size_t i = 0; i < axis.size(); ++i) {
    narrowest = std::min(narrowest, axis.edges[i + 1] - axis.edges[i]);
  }
  return narrowest;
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

std::vector<ImageRay> image_rays(const Gas& gas, double reach, const Vec3& direction, double spacing) {
  const auto& axes = gas.grid.axes;
  const bool spherical = gas.grid.coordinates == Coordinates::spherical;
  const double pitch =
      spacing * (spherical ? std::min(narrowest_cell(axes[1]), narrowest_cell(axes[2]))
                           : std::min({narrowest_cell(axes[0]), narrowest_cell(axes[1]), narrowest_cell(axes[2])}));
  const std::vector<Ring> rings =
      spherical ? shell_rings(axes[0].nodes, spacing > 1 ? 2 : 4) : even_rings(gas.model.core_radius, reach, pitch);

  const auto [first, second] = transverse_axes(direction);
  std::vector<ImageRay> rays;
  double twist = 7 * direction.x + 11 * direction.y;
  for (const Ring& ring : rings) {
    const double around = 2 * pi * (spherical ? 1 / spacing : ring.radius) / pitch;
    const double count = std::max(spherical ? 2.0 : 5.0, std::ceil(around));
    twist += std::numbers::phi;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * pi * (k + twist) / count;
      rays.push_back({ring.radius * (std::cos(angle) * first + std::sin(angle) * second), ring.area / count});
    }
  }
  return rays;
}

}  // namespace affray::affine

#pragma once

#include <vector>

#include "common/quadrature.hpp"

// Quadratures over an observer's image plane.
namespace affray::affine {

struct Ring {
  double radius = 0;
  double area = 0;
};

/// Impact parameters for integrating over the disc of a spherical grid, following its shells. `points` is the number
/// for a shell whose tangent rays span a wide range of angles.
std::vector<Ring> shell_rings(const std::vector<double>& radii, std::size_t points);

/// A ray through the image plane: where it passes closest to the centre, and the area that it stands for.
struct ImageRay {
  Vec3 closest;
  double area = 0;
};

/// Lays rays over the image of the gas. On a spherical grid they follow its shells. On a Cartesian one they are half a
/// cell apart where the light comes from a few cells, and up to three apart where it comes from many or is faint.
class ImagePlane {
 public:
  /// It undoes Medium::tabulate().
  explicit ImagePlane(Medium& medium);
  /// For gas with this extinction at each node.
  ImagePlane(const Gas& gas, const std::vector<float>& extinction);

  std::vector<ImageRay> rays(const View& view) const;
  /// gas_reach()
  double reach() const { return reach_; }

 private:
  std::vector<ImageRay> rings(const View& view) const;
  std::vector<ImageRay> spiral(const View& view) const;

  const Gas& gas_;
  double reach_;
  double cell_ = 0;
  /// The distance between rays, out to the radius that holds nearly all that shines.
  double pitch_ = 0;
  double bright_radius_ = 0;
};

}  // namespace affray::affine

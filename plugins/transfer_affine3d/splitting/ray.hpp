#pragma once

#include <array>
#include <functional>
#include <vector>

#include "affray/gas.hpp"
#include "common/stencil.hpp"

namespace affray::affine {

/// A sample point. Its pairs hold the values for travelling forwards and backwards.
struct Waypoint {
  Stencil stencil;
  float length = 0;  ///< from the previous point, in RayRule::unit
  std::array<float, 2> doppler{};
  std::array<float, 2> shift{};  ///< comoving minus observed wavelength, in bins
};

/// A straight characteristic. It may start on the core, but never runs into it.
struct Ray {
  std::vector<Waypoint> points;
  bool from_core = false;
  Vec3 core_outwards;
  double core_mu = 0;  ///< comoving
};

/// How finely rays are sampled.
struct RayRule {
  double unit = 1;  ///< cm
  double beta_per_radius = 0;
  double bin_width = 0;
  double longest_shift = 1;  ///< of one step, in bins
  /// Steps for each cell crossed, and the strictness with which curved shells are followed.
  int refinement = 1;
};

/// Distances from the closest approach `p`, between `from` and `to`, at which a ray samples spherical shells.
/// `widest_angle` limits what one step subtends at the centre.
std::vector<double> shell_stops(const std::vector<double>& radii, double p, double from, double to, double widest_angle,
                                const RayRule& rule);

/// Fills `ray.points` from ascending stops, adding points where the wavelength changes fast.
/// `observed_shift` is the −ln f of the frame in which the ray's light is wanted.
void place_waypoints(const std::vector<double>& stops, double p, const RayRule& rule, double observed_shift,
                     const std::function<Stencil(double)>& stencil_at_distance, Ray& ray);

/// Lays rays through a grid of either kind.
class GridTracer {
 public:
  GridTracer(const Gas& gas, const RayRule& rule);

  /// The part of the line `closest` + s `direction` that lights the point s = `end`. Empty if it meets nothing.
  void trace(const Vec3& closest, const Vec3& direction, double end, double observed_shift, Ray& ray) const;

  /// The axis along which `direction` crosses the most cells of a Cartesian grid.
  std::size_t steepest_axis(const Vec3& direction) const;
  const std::vector<double>& planes(std::size_t axis) const { return planes_[axis]; }

 private:
  std::vector<double> plane_stops(const Vec3& closest, const Vec3& direction, double from, double to) const;

  const Gas& gas_;
  RayRule rule_;
  double reach_;
  std::array<std::vector<double>, 3> planes_;
};

}  // namespace affray::affine

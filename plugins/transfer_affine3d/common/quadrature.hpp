#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "affray/solver.hpp"
#include "common/options.hpp"

namespace affray::affine {

struct Direction {
  Vec3 towards;
  double weight = 0;
};

/// One direction from each of `pairs` opposite pairs, spread evenly. The weights add to 1.
std::vector<Direction> opposite_pairs(std::size_t pairs);
/// Those pairs, with both members.
std::vector<Direction> whole_sphere(std::size_t pairs);

/// How many directions the mean intensity gets. By default there are more where a small core lights thin gas.
std::size_t direction_count(const Gas& gas, const Request& request, const Options& options);

/// Two unit vectors across `direction`, aligned with no axis of a grid.
std::array<Vec3, 2> transverse_axes(const Vec3& direction);

/// Observer-frame directions of the light that arrives at `probe`, with weights for the comoving mean (adding to 1).
std::vector<Direction> probe_sky(const Gas& gas, const Vec3& probe, double reach);

/// A view is an observer, or one of the directions from which the mean spectrum is made.
struct View {
  Vec3 direction;
  /// Of its rays, relative to an observer's.
  double spacing = 1;
  double mean_weight = 0;
  /// So many rays share each radius, evenly turned. With four, Q and U cancel around a ring of even light.
  int arms = 1;
};

/// The observers, followed by the directions for the mean spectrum, which are sampled more sparsely.
std::vector<View> views_for(const Request& request, Light light = Light::unpolarised);

}  // namespace affray::affine

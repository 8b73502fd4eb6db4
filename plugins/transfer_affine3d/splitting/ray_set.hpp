#pragma once

#include <functional>
#include <memory>

#include "affray/job.hpp"
#include "splitting/ray_kernels.hpp"

namespace affray::affine {

/// A node and its 26 neighbours, in the order ((di + 1) × 3 + dj + 1) × 3 + dk + 1.
inline constexpr std::size_t neighbourhood = 27;
inline constexpr std::size_t own_slot = 13;

/// A ray as its set presents it. It stands for both ways along its line.
struct PlacedRay {
  const Ray& ray;
  const RayFields& fields;
  float weight;
  Vec3 core_outwards;
  std::size_t thread;
};

/// One pass over all rays. The tables have a row for each node of the grid, and those not needed are null.
struct Sweep {
  const Table* extinction = nullptr;
  const Table* emissivity = nullptr;
  /// If given, `out` has a neighbourhood for each node.
  const Table* strength = nullptr;
  Table* out = nullptr;
  std::function<void(const PlacedRay&)> visit;
};

/// Characteristics that sample all straight lines through the gas evenly. Results do not depend on the thread count.
class RaySet {
 public:
  virtual ~RaySet() = default;

  /// Visits this rank's share of the rays.
  virtual void run(const Sweep& sweep, const Ranks& ranks) const = 0;
  /// About how many waypoints a sweep visits, counting both ways.
  virtual double waypoints() const = 0;
  /// The scratch memory of a sweep with rows of `width`.
  virtual double bytes(std::size_t width) const = 0;
};

/// For a Cartesian grid: in each direction, one ray through every cell.
std::unique_ptr<RaySet> parallel_rays(const Gas& gas, const RayRule& rule, std::size_t directions);
/// For a spherical grid: in each of many planes through the centre, rays tangent to every shell.
std::unique_ptr<RaySet> plane_rays(const Gas& gas, const RayRule& rule, std::size_t directions);

}  // namespace affray::affine

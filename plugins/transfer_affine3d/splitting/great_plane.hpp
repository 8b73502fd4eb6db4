#pragma once

#include <vector>

#include "affray/grid.hpp"
#include "common/arrays.hpp"
#include "common/stencil.hpp"

namespace affray::affine {

/// The polar grid of a plane: the spherical grid's radii, and `spokes` even angles. The first spokes are stored again
/// after the last, so that a ray can be turned by moving a pointer.
struct PolarShape {
  explicit PolarShape(const Grid& grid);

  /// A row of responses reaches this many spokes to either side.
  static constexpr int spoke_reach = 2;

  std::size_t stored_nodes() const { return shells * stored_spokes; }
  double spoke_angle() const;

  std::size_t shells;
  std::size_t spokes;
  std::size_t stored_spokes;
};

/// A plane through the centre of a spherical grid, and the way between its polar grid and the nodes.
class GreatPlane {
 public:
  GreatPlane(const Grid& grid, const PolarShape& shape, const Vec3& normal, double phase, double weight);

  /// The unit vector at a fractional spoke.
  Vec3 outwards(double spoke) const;

  void sample(const Table& nodes, Table& polar) const;
  /// The transpose of sample(), weighted by the plane's share of all orientations.
  void deposit(const Table& polar, Table& nodes) const;
  /// The same for responses between neighbours, given the strength of the emitters on both grids.
  void deposit_responses(const Table& polar, const Table& polar_strength, const Table& strength, Table& nodes) const;

 private:
  void deposit_response(std::size_t shell, std::size_t spoke, int turn, const std::array<float, 3>& responses,
                        const Table& strength, Table& nodes) const;

  const Grid& grid_;
  PolarShape shape_;
  Vec3 first_;
  Vec3 second_;
  double phase_;
  float weight_;
  /// For each spoke, the columns of nodes around it.
  std::vector<Stencil> columns_;
};

/// Planes with evenly spread normals. Those through the poles are a cell apart, so that no node is missed.
std::vector<GreatPlane> great_planes(const Grid& grid, const PolarShape& shape, std::size_t directions);

}  // namespace affray::affine

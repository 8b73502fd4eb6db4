#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "affray/model.hpp"
#include "grid/box.hpp"

namespace affray {

/// Points in the gas of a box, and the shares of its volume that they stand for.
class Cubature {
 public:
  /// For smooth gas, and exact for cubics: points at the eight corners, i opposite 7 − i, and then the centre.
  static Cubature corners(const Box& box, Coordinates coordinates, const ModelInfo& model);
  /// For gas that jumps: a lattice that samples each axis evenly. A random `shift` in the unit cube makes it unbiased.
  static Cubature lattice(const Box& box, Coordinates coordinates, const ModelInfo& model, const Vec3& shift);

  std::span<const Vec3> positions() const { return std::span(positions_).first(count_); }
  /// Whether the surface of the core or of the gas passes between the points.
  bool is_cut() const { return is_cut_; }
  double share(std::size_t point) const { return weights_[point] / total_weight_; }

 private:
  static constexpr std::size_t lattice_points = 13;

  /// `where` is in the unit cube. A point outside the gas is moved onto its surface, where it counts only if all are
  /// outside.
  void add(const Box& box, Coordinates coordinates, const ModelInfo& model, const Vec3& where, double weight);

  std::array<Vec3, lattice_points> positions_{};
  std::array<double, lattice_points> weights_{};
  std::size_t count_ = 0;
  double total_weight_ = 0;
  bool is_cut_ = false;
};

}  // namespace affray

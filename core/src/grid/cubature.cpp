#include "grid/cubature.hpp"

#include <algorithm>

namespace affray {

Cubature Cubature::corners(const Box& box, Coordinates coordinates, const ModelInfo& model) {
  // Just inside the corners, which often lie on the model's own cell faces.
  constexpr double reach = 0.9999;
  constexpr double corner_weight = 1 / (24 * reach * reach);
  constexpr double centre_weight = 1 - 8 * corner_weight;
  Cubature rule;
  for (unsigned corner = 0; corner < 8; ++corner) {
    const auto along = [&](unsigned bit) { return (corner & bit) != 0 ? (1 + reach) / 2 : (1 - reach) / 2; };
    rule.add(box, coordinates, model, {along(1), along(2), along(4)}, corner_weight);
  }
  rule.add(box, coordinates, model, {0.5, 0.5, 0.5}, centre_weight);
  return rule;
}

Cubature Cubature::lattice(const Box& box, Coordinates coordinates, const ModelInfo& model, const Vec3& shift) {
  Cubature rule;
  for (std::size_t point = 0; point < lattice_points; ++point) {
    const auto along = [&](double stride, double start) {
      const double unwrapped = start + point * stride / lattice_points;
      return unwrapped - static_cast<int>(unwrapped);
    };
    rule.add(box, coordinates, model, {along(1, shift.x), along(3, shift.y), along(9, shift.z)}, 1);
  }
  return rule;
}

void Cubature::add(const Box& box, Coordinates coordinates, const ModelInfo& model, const Vec3& where, double weight) {
  constexpr double margin = 1e-12;
  constexpr double negligible = 1e-9;
  const auto along = [&](std::size_t axis) { return box.low[axis] + where[axis] * box.width(axis); };
  Vec3 position{along(0), along(1), along(2)};
  if (coordinates == Coordinates::spherical) {
    weight *= position.x * position.x * std::sin(position.y);
    position = position.x * unit_vector(position.y, position.z);
  } else if (const double radius = norm(position); radius > 0) {
    const double in_gas = std::min(std::max(radius, model.core_radius * (1 + margin)), model.gas_radius * (1 - margin));
    position = in_gas / radius * position;
    weight *= in_gas == radius ? 1 : negligible;
    is_cut_ = is_cut_ || in_gas != radius;
  }
  positions_[count_] = position;
  weights_[count_++] = weight;
  total_weight_ += weight;
}

}  // namespace affray

#include "ejecta.hpp"

#include <algorithm>

#include "affray/physics.hpp"

namespace affray::toy_ia {
namespace {

/// The integrals of x² exp(−x) and x⁴ exp(−x) from 0.
double second_moment(double x) { return 2 - std::exp(-x) * (2 + x * (2 + x)); }
double fourth_moment(double x) { return 12 * second_moment(x) - std::exp(-x) * x * x * x * (4 + x); }

}  // namespace

Ejecta::Ejecta(double mass, double kinetic_energy, const Vec3& axis_ratios)
    : mass_(mass),
      stretch_(1 / std::cbrt(axis_ratios.x * axis_ratios.y * axis_ratios.z) * axis_ratios),
      scale_velocity_(
          std::sqrt(6 * kinetic_energy / mass * second_moment(edge) / fourth_moment(edge) / dot(stretch_, stretch_))),
      central_density_(mass / (4 * pi * std::pow(scale_velocity_, 3) * second_moment(edge))) {}

double Ejecta::fastest() const { return edge * scale_velocity_ * std::max({stretch_.x, stretch_.y, stretch_.z}); }

double Ejecta::e_foldings(const Vec3& velocity) const {
  return norm({velocity.x / stretch_.x, velocity.y / stretch_.y, velocity.z / stretch_.z}) / scale_velocity_;
}

double Ejecta::density(double e_foldings) const {
  return e_foldings < edge ? central_density_ * std::exp(-e_foldings) : 0;
}

double Ejecta::mass_coordinate(double e_foldings) {
  static const double whole = second_moment(edge);
  return std::clamp(second_moment(e_foldings) / whole, 0.0, 1.0);
}

}  // namespace affray::toy_ia

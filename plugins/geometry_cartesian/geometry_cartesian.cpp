// A cube of equal cells about the centre of the explosion.
#include <algorithm>
#include <cmath>

#include "affray/former_grid.hpp"
#include "affray/geometry.hpp"
#include "affray/physics.hpp"
#include "affray/plugin.hpp"

namespace affray {
namespace {

constexpr std::size_t usual_cells = 50;

/// The radius beyond which the gas is transparent in every direction, and holds a trifle of the whole depth.
/// Lines are up to a million times as opaque as the grey estimate, so the trifle must be that small.
double radius_of_dense_gas(const ModelInfo& model, const DepthScale& depth) {
  constexpr int directions = 2000;
  constexpr double golden_angle = 2.399963229728653;
  const double surface = depth.mean_depth_at(model.gas_radius);
  const double negligible = std::min(1e-3, 1e-6 * (depth.mean_depth_at(model.core_radius) - surface));
  const auto is_empty_beyond = [&](double radius) {
    for (int i = 0; i < directions; ++i) {
      const Vec3 direction = unit_vector(std::acos(1 - (2.0 * i + 1) / directions), golden_angle * i);
      if (depth.depth_at(radius * direction) - surface >= negligible) {
        return false;
      }
    }
    return true;
  };
  const double step = (model.outer_radius - model.core_radius) / 200;
  double radius = model.outer_radius;
  while (radius - step > model.core_radius + step && is_empty_beyond(radius - step)) {
    radius -= step;
  }
  return radius;
}

class CartesianGeometry : public Geometry, public FormerGrid {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::integer("cells", "cells along each side; if absent, the model's own grid or else 50")
            .at_least(2)
            .at_most(2000)
            .optional(),
        Parameter::number("v_max", Dimension::velocity,
                          "half the side of the cube; if absent, the model's, but without cells its nearly empty outer "
                          "layers are left out")
            .above(0)
            .below(cgs::speed_of_light)
            .optional(),
    };
  }

  explicit CartesianGeometry(Settings settings) : settings_(std::move(settings)) {}

  Grid lay_out(const ModelInfo& model, const DepthScale& depth) const override {
    double half_side = settings_.has("v_max") ? cut_radius(model) : model.outer_radius;
    std::size_t cells = usual_cells;
    if (settings_.has("cells")) {
      cells = settings_.integer("cells");
    } else if (model.cells_per_side > 1) {
      // Keep the model's own cells, and drop the whole layers that lie beyond the cut.
      const double width = 2 * model.outer_radius / model.cells_per_side;
      const auto beyond = static_cast<std::size_t>((model.outer_radius - half_side) / width + 1e-9);
      const std::size_t layers = std::min(beyond, model.cells_per_side / 2 - 1);
      cells = model.cells_per_side - 2 * layers;
      half_side = model.outer_radius - layers * width;
    } else if (!settings_.has("v_max") && std::isfinite(model.time)) {
      if (const double dense = radius_of_dense_gas(model, depth); dense < 0.8 * half_side) {
        half_side = dense;
      }
    }
    const Axis axis = Axis::centred(-half_side, half_side, cells);
    return {Coordinates::cartesian, {axis, axis, axis}};
  }

  std::optional<Grid> former_grid(const ModelInfo& model) const override {
    if (settings_.has("cells") || settings_.has("v_max") || model.cells_per_side > 1) {
      return std::nullopt;
    }
    const Axis axis = Axis::centred(-model.outer_radius, model.outer_radius, 50);
    return Grid{Coordinates::cartesian, {axis, axis, axis}};
  }

 private:
  double cut_radius(const ModelInfo& model) const {
    if (std::isinf(model.time)) {
      throw InputError(settings_.place("v_max"), "a static model cannot be cut at a velocity");
    }
    const double radius = settings_.number("v_max") * model.time;
    if (radius <= model.core_radius) {
      throw InputError(settings_.place("v_max"), "lies inside the model's core");
    }
    return std::min(radius, model.outer_radius);
  }

  Settings settings_;
};

}  // namespace
}  // namespace affray

AFFRAY_PLUGIN(affray::CartesianGeometry, "geometry_cartesian", "A cube of equal cells")
AFFRAY_EXTENSIONS(affray::CartesianGeometry, affray::FormerGrid)

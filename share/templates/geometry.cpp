#include <affray/geometry.hpp>
#include <affray/physics.hpp>
#include <affray/plugin.hpp>

using namespace affray;

/// A spherical grid whose shells crowd towards the centre, or the core. The core maps the model onto it.
class CrowdedShells : public Geometry {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::integer("shells", "radial nodes").at_least(3).at_most(10000).defaults_to("25"),
        Parameter::integer("zones", "cells in theta; there are twice as many in phi")
            .at_least(1)
            .at_most(1000)
            .defaults_to("4"),
        Parameter::number("power", Dimension::none, "1 gives even shells").at_least(1).at_most(3).defaults_to("1.3"),
    };
  }

  explicit CrowdedShells(const Settings& settings)
      : shells_(settings.integer("shells")), zones_(settings.integer("zones")), power_(settings.number("power")) {}

  Grid lay_out(const ModelInfo& model, const DepthScale& /*depth*/) const override {
    std::vector<double> radii(shells_);
    for (std::size_t i = 0; i < shells_; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(shells_ - 1);
      radii[i] = std::lerp(model.core_radius, model.gas_radius, std::pow(share, power_));
    }
    return {Coordinates::spherical,
            {Axis::through(radii), Axis::centred(0, pi, zones_), Axis::centred(0, 2 * pi, 2 * zones_)}};
  }

 private:
  std::size_t shells_;
  std::size_t zones_;
  double power_;
};

AFFRAY_PLUGIN(CrowdedShells, "@NAME@", "Shells that crowd towards the centre")

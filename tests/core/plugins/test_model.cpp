#include "affray/model.hpp"
#include "affray/physics.hpp"
#include "affray/plugin.hpp"

namespace {

using namespace affray;

/// A uniform ball, half of it 56Ni that is a quarter of what there was at first. It checks none of its values.
class TestModel : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("beta", Dimension::none, "the surface's speed over c").defaults_to("0.1"),
            Parameter::number("density", Dimension::density, "of the gas").defaults_to("1e-13 g/cm3"),
            Parameter::number("claim", Dimension::none, "the stated mass over the true one").defaults_to("1")};
  }

  explicit TestModel(const Settings& settings) : density_(settings.number("density")) {
    info_.outer_radius = info_.gas_radius = 1e15;
    info_.time = info_.outer_radius / (settings.number("beta") * cgs::speed_of_light);
    info_.spherical = true;
    info_.radial_edges = {0, info_.outer_radius};
    info_.species = {{28, 56}, {14, 0}};
    const double mass = settings.number("claim") * std::abs(density_) * 4 / 3 * pi * std::pow(info_.outer_radius, 3);
    info_.mass = mass;
    info_.nickel56_mass = mass / 2;
    info_.initial_nickel56_mass = 2 * mass;
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (norm(positions[i]) <= info_.outer_radius) {
        out.density[i] = density_;
        out.mass_fraction[2 * i] = out.mass_fraction[2 * i + 1] = 0.5;
      }
    }
  }

 private:
  double density_;
  ModelInfo info_;
};

}  // namespace

AFFRAY_PLUGIN(TestModel, "test_model", "A uniform ball, for tests")

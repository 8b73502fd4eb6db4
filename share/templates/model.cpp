#include <affray/model.hpp>
#include <affray/physics.hpp>
#include <affray/plugin.hpp>

using namespace affray;

/// A ball of silicon whose density falls as 1 - (v / v_max)². All values are in cgs.
class Ball : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("mass", Dimension::mass, "of the ejecta").above(0).defaults_to("1 Msun"),
        Parameter::number("v_max", Dimension::velocity, "of the surface").above(0).defaults_to("20000 km/s"),
        Parameter::number("epoch", Dimension::time, "since the explosion").above(0).defaults_to("20 d"),
    };
  }

  explicit Ball(const Settings& settings) {
    info_.time = settings.number("epoch");
    info_.outer_radius = info_.gas_radius = settings.number("v_max") * info_.time;
    info_.spherical = true;  // Say false as soon as the gas depends on direction.
    info_.species = {{14, 0}};
    info_.mass = settings.number("mass");
    central_density_ = settings.number("mass") * 15 / (8 * pi * std::pow(info_.outer_radius, 3));
  }

  const ModelInfo& info() const override { return info_; }

  /// Called from many threads at once, so it changes nothing but `out`.
  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const double x = norm(positions[i]) / info_.outer_radius;
      if (x < 1) {
        out.density[i] = central_density_ * (1 - x * x);
        out.mass_fraction[i * info_.species.size()] = 1;
      }
    }
  }

 private:
  ModelInfo info_;
  double central_density_ = 0;
};

AFFRAY_PLUGIN(Ball, "@NAME@", "A ball of silicon")

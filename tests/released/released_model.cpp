#include <affray/model.hpp>
#include <affray/physics.hpp>
#include <affray/plugin.hpp>

namespace {

using namespace affray;

/// A uniform, slow ball of silicon.
class Ball : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("radius", Dimension::length, "of the ball").above(0),
            Parameter::number("mass", Dimension::mass, "of the ball").above(0).defaults_to("1e30 g")};
  }

  explicit Ball(const Settings& settings) {
    info_.outer_radius = info_.gas_radius = settings.number("radius");
    info_.time = info_.outer_radius / (30 * cgs::kilometre);
    info_.spherical = true;
    info_.radial_edges = {0, info_.outer_radius};
    info_.species = {{14, 0}};
    info_.mass = settings.number("mass");
    density_ = settings.number("mass") / (4 * pi / 3 * std::pow(info_.outer_radius, 3));
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (norm(positions[i]) <= info_.outer_radius) {
        out.density[i] = density_;
        out.mass_fraction[i] = 1;
      }
    }
  }

 private:
  ModelInfo info_;
  double density_ = 0;
};

}  // namespace

AFFRAY_PLUGIN(Ball, "released_model", "A uniform ball")

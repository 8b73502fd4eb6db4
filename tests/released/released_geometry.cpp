#include <affray/geometry.hpp>
#include <affray/physics.hpp>
#include <affray/plugin.hpp>

namespace {

using namespace affray;

/// Even shells, of a given optical depth each.
class Shells : public Geometry {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::number("depth", Dimension::none, "of a shell").above(0)};
  }

  explicit Shells(const Settings& settings) : shell_depth_(settings.number("depth")) {}

  Grid lay_out(const ModelInfo& model, const DepthScale& depth) const override {
    const Axis shells = Axis::centred(0, model.gas_radius, std::lround(depth.mean_depth_at(0) / shell_depth_));
    return {Coordinates::spherical,
            {Axis::through(shells.edges), Axis::centred(0, pi, 1), Axis::centred(0, 2 * pi, 1)}};
  }

 private:
  double shell_depth_;
};

}  // namespace

AFFRAY_PLUGIN(Shells, "released_geometry", "Shells of one optical depth")

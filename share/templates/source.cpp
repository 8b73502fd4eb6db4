#include <affray/plugin.hpp>
#include <affray/source.hpp>

using namespace affray;

/// Temperatures that are flat inside a velocity, and fall as 1 / √v beyond it. The gas emits the Planck function,
/// unless emit() is overridden. All values are in cgs.
class Cooling : public SourceFunction {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("t_inner", Dimension::temperature, "at the centre").above(0).defaults_to("11000 K"),
        Parameter::number("v_flat", Dimension::velocity, "where the fall begins").above(0).defaults_to("7000 km/s"),
    };
  }

  explicit Cooling(Settings settings) : settings_(std::move(settings)) {}

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& /*core*/) override {
    if (std::isinf(gas.model.time)) {
      throw InputError(settings_.place("v_flat"), "a static model has no velocities");
    }
    const double flat_radius = settings_.number("v_flat") * gas.model.time;
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      const double radius = std::max(norm(gas.grid.position(node)), flat_radius);
      gas.temperature[node] = settings_.number("t_inner") * std::sqrt(flat_radius / radius);
    }
  }

 private:
  Settings settings_;
};

AFFRAY_PLUGIN(Cooling, "@NAME@", "Temperatures that fall with velocity")

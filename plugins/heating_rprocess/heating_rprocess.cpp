// The decay of freshly made r-process nuclei, as in a kilonova. Every gram is heated alike.
#include "affray/heating.hpp"
#include "affray/plugin.hpp"
#include "affray/toolkit/inner_mass.hpp"
#include "thermalisation.hpp"

namespace affray::rprocess {
namespace {

/// In erg/s/g: the fit of Korobkin et al. (2012, MNRAS 426, 1940; equation 4), before thermalisation.
/// 4e18 [1/2 − arctan((t − 1.3 s)/0.11 s)/π]^1.3 falls as t^−1.3 after a few seconds.
double released_per_gram(double time) { return 4e18 * std::pow(std::atan2(0.11, time - 1.3) / pi, 1.3); }

double root_mean_square_velocity(const Gas& gas, double mass) {
  double sum = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    const Vec3 position = gas.grid.position(node);
    sum += gas.density[node] * gas.volume[node] * dot(position, position);
  }
  return std::sqrt(sum / mass) / gas.model.time;
}

class RProcessHeating final : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("scale", Dimension::none, "multiplies the power, as for gas that is only partly r-process")
            .above(0)
            .at_most(1000)
            .defaults_to("1"),
        Parameter::number("thermalisation", Dimension::none,
                          "the part of the power that heats: a constant, or the fit of Barnes et al. (2016)")
            .above(0)
            .at_most(1)
            .or_words({"barnes"})
            .defaults_to("barnes"),
    };
  }

  explicit RProcessHeating(const Settings& settings) : place_(settings.place()), scale_(settings.number("scale")) {
    if (!settings.is("thermalisation", "barnes")) {
      constant_fraction_ = settings.number("thermalisation");
    }
  }

  void attach(const ModelInfo& model) override {
    if (std::isinf(model.time)) {
      throw InputError(place_, "a static model has no age, which the decays need; give it a velocity");
    }
    if (!model.has_density) {
      throw InputError(place_, "the power is given for each gram, so the model needs a density");
    }
  }

  void add(const Gas& gas, std::span<double> power) const override {
    const double mass = toolkit::gas_mass(gas);
    if (mass == 0) {
      return;
    }
    const double fraction = constant_fraction_
                                ? *constant_fraction_
                                : thermalised_fraction(mass, root_mean_square_velocity(gas, mass), gas.model.time);
    const double per_gram = fraction * scale_ * released_per_gram(gas.model.time);
    for (std::size_t node = 0; node < power.size(); ++node) {
      power[node] += per_gram * gas.density[node];
    }
  }

  std::optional<double> released_power(const Gas& gas) const override {
    return scale_ * released_per_gram(gas.model.time) * toolkit::gas_mass(gas);
  }

 private:
  Place place_;
  double scale_;
  std::optional<double> constant_fraction_;
};

}  // namespace
}  // namespace affray::rprocess

AFFRAY_PLUGIN(affray::rprocess::RProcessHeating, "heating_rprocess", "The decay of r-process nuclei in a kilonova")

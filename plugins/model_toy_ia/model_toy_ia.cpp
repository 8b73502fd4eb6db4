// An analytic Type Ia supernova, for demonstrations and tests.
#include <fmt/core.h>

#include <optional>

#include "affray/decay.hpp"
#include "affray/model.hpp"
#include "affray/plugin.hpp"
#include "clump.hpp"

namespace affray::toy_ia {
namespace {

constexpr double foe = 1e51;

Vec3 vector_of(const std::vector<double>& values) { return {values[0], values[1], values[2]}; }

/// Per gram of initial 56Ni, in erg/s. The energies of a decay are those of the StaNdaRT toy06 model.
double decay_power(double time) {
  const DecayChain::Shares shares = nickel56_chain.after(time);
  const double mev_per_half_life = 1.7206 * shares.parent_left / nickel56_chain.parent_half_life +
                                   3.6072 * shares.parent_as_daughter / nickel56_chain.daughter_half_life;
  return mev_per_half_life * std::numbers::ln2 * 1e6 * cgs::electron_volt / atomic_mass(nickel56_chain.parent);
}

/// T⁴ of a black sphere that radiates the decay power of `nickel_mass`.
double radiating_level(double nickel_mass, double velocity, double time) {
  return nickel_mass * decay_power(time) / (4 * pi * cgs::stefan_boltzmann * std::pow(velocity * time, 2));
}

class ToyIaModel : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("epoch", Dimension::time, "time since the explosion")
            .at_least(0.01 * cgs::day)
            .at_most(1000 * cgs::day)
            .defaults_to("18 d"),
        Parameter::number("mass", Dimension::mass, "mass of the ejecta").above(0).defaults_to("1.4 Msun"),
        Parameter::number("kinetic_energy_foe", Dimension::none, "kinetic energy, in 1e51 erg")
            .above(0)
            .defaults_to("1.3"),
        Parameter::number("nickel_mass", Dimension::mass, "56Ni made in the explosion, the clump's included")
            .above(0)
            .defaults_to("0.6 Msun"),
        Parameter::number("stable_iron_mass", Dimension::mass, "stable iron-group elements at the centre")
            .at_least(0)
            .defaults_to("0.1 Msun"),
        Parameter::number("axis_ratios", Dimension::none, "relative extent of the ellipsoid along x, y and z")
            .list(3)
            .at_least(0.25)
            .at_most(4)
            .defaults_to("[1, 1, 1]"),
        Parameter::number("clump_mass", Dimension::mass, "56Ni in an off-centre clump")
            .at_least(0)
            .defaults_to("0 Msun"),
        Parameter::number("clump_velocity", Dimension::velocity, "centre of the clump")
            .list(3)
            .defaults_to("[0 km/s, 0 km/s, 11000 km/s]"),
    };
  }

  explicit ToyIaModel(const Settings& settings)
      : ejecta_(settings.number("mass"), settings.number("kinetic_energy_foe") * foe,
                vector_of(settings.numbers("axis_ratios"))),
        composition_(settings.number("epoch")) {
    check(settings);
    info_.time = settings.number("epoch");
    const double nickel_mass = settings.number("nickel_mass");
    if (settings.number("clump_mass") > 0) {
      clump_.emplace(ejecta_, vector_of(settings.numbers("clump_velocity")), settings.number("clump_mass"),
                     settings.place("clump_mass"));
      // Inside a source a few optical depths thick, T⁴ is several times that of its surface.
      clump_heat_ = 4 * radiating_level(clump_->nickel_mass(), clump_->radius(), info_.time);
    }
    stratify(settings.number("stable_iron_mass"), nickel_mass);
    heat_ = radiating_level(nickel_mass, ejecta_.scale_velocity(), info_.time) /
            radiating_level(0.6 * cgs::solar_mass, usual_scale_velocity, 18 * cgs::day);

    info_.outer_radius = info_.gas_radius = ejecta_.fastest() * info_.time;
    info_.spherical = ejecta_.is_spherical() && !clump_;
    info_.has_temperature = true;
    info_.species = Composition::species();
    info_.mass = ejecta_.mass();
    info_.initial_nickel56_mass = nickel_mass;
    info_.nickel56_mass = nickel_mass * nickel56_chain.after(info_.time).parent_left;
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    const std::size_t species = info_.species.size();
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const Vec3 velocity = 1 / info_.time * positions[i];
      const double e_foldings = ejecta_.e_foldings(velocity);
      if (e_foldings >= Ejecta::edge) {
        continue;
      }
      out.density[i] = ejecta_.density(e_foldings) / (info_.time * info_.time * info_.time);
      out.temperature[i] = temperature(velocity, e_foldings);
      LayerShares shares = layers_.at(Ejecta::mass_coordinate(e_foldings));
      const double replaced = clump_ ? clump_->share(velocity) : 0;
      for (double& share : shares) {
        share *= 1 - replaced;
      }
      shares[nickel] += replaced;
      composition_.mix(shares, out.mass_fraction.subspan(i * species, species));
    }
  }

 private:
  /// That of the default mass and energy.
  static constexpr double usual_scale_velocity = 2860 * cgs::kilometre;

  void check(const Settings& settings) const {
    if (!(ejecta_.fastest() < cgs::speed_of_light)) {
      throw InputError(
          settings.place("kinetic_energy_foe"),
          fmt::format("with this mass the surface would move at {:.3g} c", ejecta_.fastest() / cgs::speed_of_light));
    }
    if (settings.number("nickel_mass") + settings.number("stable_iron_mass") > ejecta_.mass()) {
      throw InputError(settings.place("nickel_mass"), "nickel_mass and stable_iron_mass together exceed mass");
    }
    if (settings.number("clump_mass") > settings.number("nickel_mass")) {
      throw InputError(settings.place("clump_mass"), "exceeds nickel_mass, of which it is a part");
    }
  }

  /// Sizes the nickel layer so that, with the clump, there is `nickel_mass` in all.
  void stratify(double stable_iron_mass, double nickel_mass) {
    const auto with_layer = [&](double mass) {
      return Stratification(stable_iron_mass / ejecta_.mass(), mass / ejecta_.mass());
    };
    double too_little = 0;
    double enough = nickel_mass;
    for (int step = 0; step < 24 && clump_; ++step) {
      const double layer = (too_little + enough) / 2;
      const double total = layer + clump_->nickel_mass() - clump_->displaced_nickel(with_layer(layer));
      (total < nickel_mass ? too_little : enough) = layer;
    }
    layers_ = with_layer(enough);
  }

  double temperature(const Vec3& velocity, double e_foldings) const {
    const double usual_velocity = e_foldings * usual_scale_velocity;
    const double usual = 5000 + 12000 / (1 + std::pow(usual_velocity / (9000 * cgs::kilometre), 3.75));
    double fourth_power = heat_ * (usual * usual) * (usual * usual);
    if (clump_) {
      const double dilution = 1 / (1 + std::pow(clump_->distance(velocity), 2));
      fourth_power += clump_heat_ * dilution * dilution;
    }
    return std::sqrt(std::sqrt(fourth_power));
  }

  ModelInfo info_;
  Ejecta ejecta_;
  Composition composition_;
  Stratification layers_{0, 0};
  std::optional<Clump> clump_;
  double heat_ = 1;        ///< T⁴ relative to the default model's
  double clump_heat_ = 0;  ///< the T⁴ that the clump adds at its centre
};

}  // namespace
}  // namespace affray::toy_ia

AFFRAY_PLUGIN(affray::toy_ia::ToyIaModel, "model_toy_ia", "An analytic Type Ia supernova, optionally lopsided")

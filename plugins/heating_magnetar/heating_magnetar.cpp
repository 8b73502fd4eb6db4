// A spinning neutron star that a magnetic dipole brakes: L(t) = L₀ / (1 + t/t₀)². All of it heats the inner ejecta.
#include "affray/heating.hpp"
#include "affray/plugin.hpp"
#include "affray/toolkit/inner_mass.hpp"

namespace affray::magnetar {
namespace {

struct SpinDown {
  double initial_power;
  double time;
};

/// The star of Kasen & Bildsten (2010, ApJ 717, 245): L₀ = B²R⁶Ω⁴ sin²α / 6c³, and L₀t₀ = IΩ²/2.
SpinDown dipole_spin_down(double period, double field) {
  constexpr double moment_of_inertia = 1e45;
  constexpr double radius = 10 * cgs::kilometre;
  constexpr double squared_sine_of_tilt = 0.5;
  const double spin = 2 * pi / period;
  const double power = std::pow(field * std::pow(radius, 3) * spin * spin, 2) * squared_sine_of_tilt /
                       (6 * std::pow(cgs::speed_of_light, 3));
  return {power, moment_of_inertia * spin * spin / (2 * power)};
}

SpinDown read_spin_down(const Settings& settings) {
  const bool of_star = settings.has("period") || settings.has("field_gauss");
  const std::string mend = "give period and field_gauss, or else initial_power and spin_down_time";
  for (const char* key : {"initial_power", "spin_down_time"}) {
    if (of_star && settings.has(key)) {
      throw InputError(settings.place(key), "this follows from the star's period and field; " + mend);
    }
  }
  if (settings.has("period") && settings.has("field_gauss")) {
    const double period = settings.number("period");
    if (period < 3e-4 || period > 1e3) {
      throw InputError(settings.place("period"), "a neutron star's period lies between 0.3 ms and 1000 s");
    }
    return dipole_spin_down(period, settings.number("field_gauss"));
  }
  if (settings.has("initial_power") && settings.has("spin_down_time")) {
    return {settings.number("initial_power"), settings.number("spin_down_time")};
  }
  throw InputError(settings.place(), "the magnetar needs two keys: " + mend);
}

class MagnetarHeating final : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("period", Dimension::time, "of the spin at birth, from 0.3 ms to 1000 s").optional(),
        Parameter::number("field_gauss", Dimension::none, "the dipole field at the pole, in gauss")
            .at_least(1e8)
            .at_most(1e18)
            .optional(),
        Parameter::number("initial_power", Dimension::power, "L0, in place of period and field_gauss")
            .above(0)
            .at_most(1e60)
            .optional(),
        Parameter::number("spin_down_time", Dimension::time, "t0, with initial_power").above(0).optional(),
        Parameter::number("mass_fraction", Dimension::none, "the innermost part of the mass, which is heated evenly")
            .at_least(1e-6)
            .at_most(1)
            .defaults_to("0.1"),
    };
  }

  explicit MagnetarHeating(const Settings& settings)
      : place_(settings.place()),
        spin_down_(read_spin_down(settings)),
        mass_fraction_(settings.number("mass_fraction")) {}

  void attach(const ModelInfo& model) override {
    if (std::isinf(model.time)) {
      throw InputError(place_, "a static model has no age, which the spin-down needs; give it a velocity");
    }
    if (!model.has_density) {
      throw InputError(place_, "the heat is shared out by mass, so the model needs a density");
    }
  }

  void add(const Gas& gas, std::span<double> power) const override {
    const double total = spin_down_.initial_power / std::pow(1 + gas.model.time / spin_down_.time, 2);
    toolkit::heat_inner_mass(gas, mass_fraction_, total, power);
  }

 private:
  Place place_;
  SpinDown spin_down_;
  double mass_fraction_;
};

}  // namespace
}  // namespace affray::magnetar

AFFRAY_PLUGIN(affray::magnetar::MagnetarHeating, "heating_magnetar", "The spin-down of a magnetar at the centre")

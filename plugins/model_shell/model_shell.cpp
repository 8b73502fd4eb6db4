// A spherical shell or ball. Without a mass or density it is only a shape, for opacities given as optical depths.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "affray/log.hpp"
#include "affray/model.hpp"
#include "affray/physics.hpp"
#include "affray/plugin.hpp"
#include "affray/text_input.hpp"

namespace affray {
namespace {

class ShellModel : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("r_inner", Dimension::length, "radius of the opaque core; 0 for none").at_least(0),
        Parameter::number("r_outer", Dimension::length, "radius of the surface").above(0).at_most(1e30),
        Parameter::number("v_outer", Dimension::velocity, "speed of the surface; 0 for a static shell")
            .at_least(0)
            .below(cgs::speed_of_light),
        Parameter::number("mass", Dimension::mass, "mass of the gas").above(0).optional(),
        Parameter::number("density", Dimension::density, "in place of mass: at r_inner, or at r_outer if that is 0")
            .above(0)
            .optional(),
        Parameter::number("exponent", Dimension::none, "the density falls as radius^-exponent; 0 if absent")
            .at_least(-50)
            .at_most(50)
            .optional(),
        Parameter::text("composition", "uniform mass fractions, such as [H 0.7, He 0.3]").list().optional(),
    };
  }

  explicit ShellModel(const Settings& settings) {
    info_.core_radius = settings.number("r_inner");
    info_.outer_radius = info_.gas_radius = settings.number("r_outer");
    if (info_.core_radius >= info_.outer_radius) {
      throw InputError(settings.place("r_inner"), fmt::format("must be below r_outer ({:g} cm)", info_.outer_radius));
    }
    if (settings.number("v_outer") > 0) {
      info_.time = info_.outer_radius / settings.number("v_outer");
    }
    info_.spherical = true;
    info_.radial_edges = {info_.core_radius, info_.outer_radius};
    info_.has_density = settings.has("mass") || settings.has("density");
    for (const char* key : {"exponent", "composition"}) {
      if (settings.has(key) && !info_.has_density) {
        throw InputError(settings.place(key), "has no effect without a mass or a density; give one of them");
      }
    }
    if (info_.has_density) {
      read_density(settings);
    }
    if (settings.has("composition")) {
      read_composition(settings);
    }
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    for (std::size_t i = 0; i < positions.size() && info_.has_density; ++i) {
      const double radius = norm(positions[i]);
      if (radius >= info_.core_radius && radius <= info_.outer_radius) {
        // The floor keeps a cusp finite at the very centre.
        out.density[i] = density_ * std::pow(std::max(radius / reference_radius_, 1e-12), -exponent_);
        std::ranges::copy(mass_fraction_, out.mass_fraction.begin() + i * mass_fraction_.size());
      }
    }
  }

 private:
  void read_density(const Settings& settings) {
    if (settings.has("mass") && settings.has("density")) {
      throw InputError(settings.place("density"), "contradicts mass; remove one of them");
    }
    exponent_ = settings.has("exponent") ? settings.number("exponent") : 0;
    if (info_.core_radius == 0 && exponent_ > 2.5) {
      throw InputError(settings.place("exponent"), "must be at most 2.5 if r_inner is 0, or the centre holds the mass");
    }
    reference_radius_ = info_.core_radius > 0 ? info_.core_radius : info_.outer_radius;
    const double power = 3 - exponent_;
    const double span = std::log(info_.outer_radius / reference_radius_);
    const double shell_integral = power == 0 ? span : std::expm1(power * span) / power;
    const double volume =
        4 * pi * std::pow(reference_radius_, 3) * (info_.core_radius > 0 ? shell_integral : 1 / power);
    density_ = settings.has("mass") ? settings.number("mass") / volume : settings.number("density");
    info_.mass = density_ * volume;
    if (!std::isnormal(*info_.mass)) {
      throw InputError(settings.place("exponent"), "the density law overflows between these radii");
    }
  }

  void read_composition(const Settings& settings) {
    const Place place = settings.place("composition");
    for (const std::string& entry : settings.texts("composition")) {
      const auto fields = split_fields(entry);
      const auto species = fields.size() == 2 ? parse_species(fields[0]) : std::nullopt;
      const double fraction = species ? parse_number(fields[1]).value_or(-1) : -1;
      if (fraction < 0 || fraction > 1) {
        throw InputError(place,
                         fmt::format("'{}' is not a species and a mass fraction from 0 to 1, as in 'He 0.3'", entry));
      }
      if (std::ranges::count(info_.species, *species) > 0) {
        throw InputError(place, fmt::format("{} is listed twice", species_name(*species)));
      }
      info_.species.push_back(*species);
      mass_fraction_.push_back(static_cast<float>(fraction));
      if (*species == Species{28, 56}) {
        info_.nickel56_mass = info_.initial_nickel56_mass = fraction * *info_.mass;
      }
    }
    const double sum = std::accumulate(mass_fraction_.begin(), mass_fraction_.end(), 0.0);
    if (std::abs(sum - 1) > 1e-3) {
      log_warning(
          fmt::format("{}:{}: the mass fractions sum to {:.4g}; they are used as given", place.file, place.line, sum));
    }
  }

  ModelInfo info_;
  double reference_radius_ = 1;
  double density_ = 0;
  double exponent_ = 0;
  std::vector<float> mass_fraction_;
};

}  // namespace
}  // namespace affray

AFFRAY_PLUGIN(affray::ShellModel, "model_shell", "A spherical shell or ball, with an optional power-law density")

// One resolved line of a two-level atom, with a Gaussian profile and complete redistribution.
#include <fmt/core.h>

#include <algorithm>

#include "affray/opacity.hpp"
#include "affray/plugin.hpp"

namespace affray {
namespace {

class TwoLevelAtom : public Opacity {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("wavelength", Dimension::wavelength, "rest wavelength, in vacuum").above(0),
        Parameter::number("doppler_width", Dimension::velocity, "where the profile falls to 1/e of its peak")
            .above(0)
            .at_most(0.1 * cgs::speed_of_light),
        Parameter::number("strength", Dimension::none, "line extinction over the continuum's, at the line")
            .at_least(0)
            .optional(),
        Parameter::number("kappa", Dimension::mass_opacity, "line extinction per gram, in place of strength")
            .at_least(0)
            .optional(),
        Parameter::number("epsilon", Dimension::none, "the chance that an absorbed photon is destroyed")
            .at_least(0)
            .at_most(1)
            .defaults_to("1"),
    };
  }

  explicit TwoLevelAtom(const Settings& settings) : settings_(settings) {
    if (settings.has("strength") && settings.has("kappa")) {
      throw InputError(settings.place("kappa"), "kappa contradicts strength; remove one of them");
    }
    if (!settings.has("strength") && !settings.has("kappa")) {
      throw InputError(settings.place(), "atom_twolevel needs either strength or kappa");
    }
  }

  void attach(const ModelInfo& model) override {
    if (settings_.has("kappa") && !model.has_density) {
      throw InputError(settings_.place("kappa"), "the model has no density; give strength instead of kappa");
    }
  }

  double resolution() const override { return std::numeric_limits<double>::infinity(); }
  double memory_needed(std::size_t nodes) const override { return static_cast<double>(nodes * sizeof(float)); }
  void add(const Gas& /*gas*/, NodeRange /*nodes*/, const WavelengthBins& /*bins*/,
           const OpacityBlock& /*out*/) const override {}
  void add_continuum(const Gas& /*gas*/, double /*wavelength*/, std::span<float> /*extinction*/) override {}

  std::vector<RedistributedLine> lines(const Gas& gas, const ContinuumLookup& continuum) const override {
    return {{.wavelength = settings_.number("wavelength"),
             .width = settings_.number("doppler_width") / cgs::speed_of_light,
             .epsilon = settings_.number("epsilon"),
             .extinction = settings_.has("kappa") ? per_gram(gas) : scaled_from(continuum)}};
  }

 private:
  std::vector<float> per_gram(const Gas& gas) const {
    std::vector<float> extinction(gas.density.size());
    std::ranges::transform(gas.density, extinction.begin(), [kappa = settings_.number("kappa")](double density) {
      return static_cast<float>(kappa * density);
    });
    return extinction;
  }

  std::vector<float> scaled_from(const ContinuumLookup& continuum) const {
    const double wavelength = settings_.number("wavelength");
    std::vector<float> extinction = continuum(wavelength);
    if (std::ranges::none_of(extinction, [](float value) { return value > 0; })) {
      throw InputError(settings_.place("strength"),
                       fmt::format("strength multiplies the continuum, and there is none at {:g} A; add an opacity "
                                   "such as opacity_grey, or give the line's own kappa instead",
                                   wavelength / cgs::angstrom));
    }
    const double strength = settings_.number("strength");
    for (float& value : extinction) {
      value = static_cast<float>(strength * value);
    }
    return extinction;
  }

  Settings settings_;
};

}  // namespace
}  // namespace affray

AFFRAY_PLUGIN(affray::TwoLevelAtom, "atom_twolevel", "A two-level atom's line, with complete redistribution")

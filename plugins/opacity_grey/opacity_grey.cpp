// Extinction that is the same at every wavelength: a power of the radius with a given optical depth, or a constant
// per gram.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/opacity.hpp"
#include "affray/plugin.hpp"
#include "affray/polarisation.hpp"

namespace affray {
namespace {

/// χ = C r^−exponent between the core and the outer radius, and held at its end values beyond them.
class RadialLaw {
 public:
  RadialLaw() = default;
  RadialLaw(const ModelInfo& model, double depth, double exponent)
      : inner_(model.core_radius), outer_(model.outer_radius), exponent_(exponent) {
    // Measuring from the end that dominates the integral keeps steep laws from overflowing.
    reference_ = exponent > 1 ? inner_ : outer_;
    const double span = std::log(outer_ / inner_);
    const double steepness = std::abs(1 - exponent);
    const double integral = steepness > 0 ? -std::expm1(-steepness * span) / steepness : span;
    at_reference_ = depth / (reference_ * integral);
  }

  double operator()(double radius) const {
    const double lowest = std::max(inner_, 1e-12 * outer_);
    return at_reference_ * std::pow(std::clamp(radius, lowest, outer_) / reference_, -exponent_);
  }

 private:
  double inner_ = 0;
  double outer_ = 1;
  double exponent_ = 0;
  double reference_ = 1;
  double at_reference_ = 0;
};

/// A node at the very centre, where the law may be infinite, stands for the gas around it.
double sampling_radius(const Gas& gas, std::size_t node) {
  const double radius = norm(gas.grid.position(node));
  if (radius > 1e-12 * gas.model.outer_radius) {
    return radius;
  }
  const std::vector<double>& edges = gas.grid.axes[0].edges;
  return (edges[1] - edges[0]) / 2;
}

class GreyOpacity : public Opacity, public ElectronScattering {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("tau_max", Dimension::none, "radial optical depth at the core or the centre")
            .above(0)
            .optional(),
        Parameter::number("tau_min", Dimension::none, "optical depth assigned to the surface; 0 if absent")
            .at_least(0)
            .optional(),
        Parameter::number("exponent", Dimension::none, "the extinction falls as radius^-exponent; 0 if absent")
            .at_least(-100)
            .at_most(100)
            .optional(),
        Parameter::number("kappa", Dimension::mass_opacity, "extinction per gram, in place of the three keys above")
            .at_least(0)
            .optional(),
        Parameter::number("epsilon", Dimension::none, "the share that is absorbed; the rest scatters coherently")
            .at_least(0)
            .at_most(1)
            .defaults_to("1"),
        Parameter::word("scattering", {"isotropic", "thomson"},
                        "in a run with polarisation, thomson scatters as electrons do")
            .defaults_to("isotropic"),
    };
  }

  explicit GreyOpacity(const Settings& settings)
      : settings_(settings),
        per_gram_(settings.has("kappa")),
        kappa_(number_or_zero("kappa")),
        epsilon_(settings.number("epsilon")),
        by_electrons_(settings.is("scattering", "thomson")) {
    if (per_gram_) {
      for (const char* key : {"tau_max", "tau_min", "exponent"}) {
        if (settings.has(key)) {
          throw InputError(settings.place(key), fmt::format("{} contradicts kappa; remove one of them", key));
        }
      }
    } else if (!settings.has("tau_max")) {
      throw InputError(settings.place(), "opacity_grey needs either tau_max or kappa");
    } else if (settings.number("tau_max") <= number_or_zero("tau_min")) {
      throw InputError(settings.place("tau_max"), fmt::format("must be above tau_min ({})", number_or_zero("tau_min")));
    }
  }

  void attach(const ModelInfo& model) override {
    if (per_gram_) {
      if (!model.has_density) {
        throw InputError(settings_.place("kappa"), "the model has no density; give tau_max instead of kappa");
      }
      return;
    }
    const double exponent = number_or_zero("exponent");
    if (model.core_radius == 0 && exponent >= 1) {
      throw InputError(settings_.place("exponent"),
                       "the optical depth to the centre is infinite; use an exponent below 1, or a model with a core");
    }
    law_ = RadialLaw(model, settings_.number("tau_max") - surface_depth(), exponent);
  }

  double grey_estimate(double radius, double density) const override {
    return per_gram_ ? kappa_ * density : law_(radius);
  }
  double surface_depth() const override { return number_or_zero("tau_min"); }
  double resolution() const override { return std::numeric_limits<double>::infinity(); }
  double memory_needed(std::size_t nodes) const override { return static_cast<double>(nodes * sizeof(float)); }

  void prepare(const Gas& gas) override {
    extinction_.resize(gas.grid.size());
    for (std::size_t node = 0; node < extinction_.size(); ++node) {
      extinction_[node] = static_cast<float>(per_gram_ ? kappa_ * gas.density[node]
                                                       : law_(sampling_radius(gas, node)) * gas.filling[node]);
    }
  }

  void add(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    for (std::size_t i = 0; i < nodes.count; ++i) {
      const auto absorption = static_cast<float>(epsilon_ * extinction_[nodes.first + i]);
      const auto scattering = static_cast<float>((1 - epsilon_) * extinction_[nodes.first + i]);
      for (std::size_t at = i * bins.count; at < (i + 1) * bins.count; ++at) {
        out.absorption[at] += absorption;
        out.scattering[at] += scattering;
      }
    }
  }

  void add_electron_scattering(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins,
                               std::span<float> out) const override {
    for (std::size_t i = 0; by_electrons_ && i < nodes.count; ++i) {
      for (float& value : out.subspan(i * bins.count, bins.count)) {
        value += static_cast<float>((1 - epsilon_) * extinction_[nodes.first + i]);
      }
    }
  }

 private:
  double number_or_zero(const std::string& key) const { return settings_.has(key) ? settings_.number(key) : 0; }

  Settings settings_;
  bool per_gram_;
  double kappa_;
  double epsilon_;
  bool by_electrons_;
  RadialLaw law_;
  std::vector<float> extinction_;
};

}  // namespace
}  // namespace affray

AFFRAY_PLUGIN(affray::GreyOpacity, "opacity_grey", "Grey absorption and coherent scattering")
AFFRAY_EXTENSIONS(affray::GreyOpacity, affray::ElectronScattering)

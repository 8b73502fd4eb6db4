// Gas over a photosphere, after Mazzali & Lucy (1993, A&A 279, 447): the electrons follow the radiation's temperature,
// and the core is made as hot as the luminosity needs.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/archive.hpp"
#include "affray/net_absorption.hpp"
#include "affray/plugin.hpp"
#include "affray/source.hpp"
#include "affray/toolkit/dilute_blackbody.hpp"
#include "affray/warning.hpp"

namespace affray::photosphere {
namespace {

class PhotosphereSource : public SourceFunction, public NetAbsorptionSource {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("luminosity", Dimension::power, "what is to emerge, over all wavelengths").above(0),
        Parameter::number("electron_temperature_ratio", Dimension::none,
                          "the gas's temperature over that of the radiation around it")
            .at_least(0.1)
            .at_most(2)
            .defaults_to("0.9"),
        Parameter::number("initial_temperature", Dimension::temperature,
                          "the core's in the first pass; auto is its effective temperature")
            .at_least(100)
            .at_most(1e7)
            .or_words({"auto"})
            .defaults_to("auto"),
        Parameter::number("tolerance", Dimension::none,
                          "the relative error of the luminosity, and change of the temperatures, at which passes stop")
            .at_least(1e-6)
            .below(1)
            .defaults_to("0.003"),
        Parameter::integer("max_iterations", "the most passes").at_least(1).at_most(1000).defaults_to("100"),
    };
  }

  explicit PhotosphereSource(const Settings& settings)
      : settings_(settings),
        luminosity_(settings.number("luminosity")),
        ratio_(settings.number("electron_temperature_ratio")) {}

  void start(Gas& gas, const DepthScale& /*depth*/, InnerBoundary& core) override {
    if (core.type != InnerBoundary::Type::blackbody) {
      throw InputError(settings_.place(),
                       "source_photosphere needs a model with a core, and 'inner_boundary: {type: blackbody}'; "
                       "model_file's v_inner cuts one out");
    }
    if (!core.temperature_is_free) {
      throw InputError(settings_.place("luminosity"),
                       "this contradicts inner_boundary.temperature, which source_photosphere finds; remove that key");
    }
    const double area = 4 * pi * gas.model.core_radius * gas.model.core_radius;
    core.temperature = settings_.is("initial_temperature", "auto")
                           ? std::pow(luminosity_ / (area * cgs::stefan_boltzmann), 0.25)
                           : settings_.number("initial_temperature");
    gas.temperature.assign(gas.grid.size(), ratio_ * core.temperature);
    moments_.assign(gas.grid.size(), {});
    dilution_.resize(gas.grid.size());
    for (std::size_t node = 0; node < dilution_.size(); ++node) {
      dilution_[node] = toolkit::geometric_dilution(gas.model.core_radius, norm(gas.grid.position(node)));
    }
  }

  // The gas gives back the dilute blackbody around it. With B(T) it would emit 1/W times what it absorbs, and
  // ultraviolet lines would raise T_R, and with it T, without end.
  void emit(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    SourceFunction::emit(radiation_, nodes, bins, out);
    for (std::size_t i = 0; i < nodes.count; ++i) {
      const auto dilution = static_cast<float>(dilution_[nodes.first + i]);
      std::ranges::for_each(out.subspan(i * bins.count, bins.count), [dilution](float& value) { value *= dilution; });
    }
  }

  void prepare(const Gas& gas, const ContinuumLookup& /*continuum*/) override {
    radiation_.temperature = gas.temperature;
    std::ranges::for_each(radiation_.temperature, [this](double& temperature) { temperature /= ratio_; });
  }

  bool needs_radiation() const override { return true; }
  std::size_t expected_passes() const override { return 15; }

  void absorb_net(const Gas& /*gas*/, const RadiationBlock& block, std::span<const float> /*net*/) override {
    for (std::size_t i = 0; i < block.nodes.count; ++i) {
      moments_[block.nodes.first + i].add(block.bins, block.mean_intensity.subspan(i * block.bins.count));
    }
  }

  Revision revise(Gas& gas, InnerBoundary& core, double luminosity) override {
    // Stefan's law would give 1/4, but the gas lags a pass behind the core, and then brightens too.
    constexpr double exponent = 0.2;
    const double ratio = luminosity / luminosity_;
    core.temperature *= std::clamp(std::pow(ratio, -exponent), 0.5, 2.0);
    const double error = std::max(std::abs(ratio - 1), follow_radiation(gas, core.temperature));
    const bool converged = error < settings_.number("tolerance");
    const bool is_last = ++passes_ >= settings_.integer("max_iterations");
    if (is_last && !converged) {
      log_warning(Doubt::convergence,
                  fmt::format("source_photosphere has not converged in {} passes: {:.4g} erg/s emerge, and its error "
                              "is {:.2g}; raise source.max_iterations",
                              passes_, luminosity, error));
    }
    return {.settled = converged || is_last, .converged = converged || !is_last, .error = error};
  }

  std::optional<std::string> save() const override { return pack(passes_, moments_, dilution_); }
  void restore(const std::string& state) override { unpack(state, passes_, moments_, dilution_); }

 private:
  /// Returns the root mean square change of ln T. Nodes that the solver leaves dark take the mean of the others.
  double follow_radiation(Gas& gas, double core_temperature) {
    // Only the core heats the gas. Without this bound, a hot start can end in gas that is kept hot by its own
    // ultraviolet lines, and outshines a cold core.
    const double hottest = std::max(ratio_, 1.0) * core_temperature;
    double squares = 0;
    double total = 0;
    double lit = 0;
    for (std::size_t node = 0; node < moments_.size(); ++node) {
      if (!moments_[node].is_dark()) {
        const double temperature = std::min(ratio_ * moments_[node].temperature(), hottest);
        squares += std::pow(std::log(temperature / gas.temperature[node]), 2);
        total += gas.temperature[node] = temperature;
        dilution_[node] = moments_[node].dilution() * std::pow(ratio_ * moments_[node].temperature() / temperature, 4);
        ++lit;
      }
    }
    for (std::size_t node = 0; node < moments_.size() && lit > 0; ++node) {
      if (moments_[node].is_dark()) {
        gas.temperature[node] = total / lit;
      }
    }
    moments_.assign(moments_.size(), {});
    return std::sqrt(squares / std::max(lit, 1.0));
  }

  Settings settings_;
  double luminosity_;
  double ratio_;
  std::int64_t passes_ = 0;
  std::vector<toolkit::RadiationMoments> moments_;
  std::vector<double> dilution_;
  /// Only its temperatures are set: T_R.
  Gas radiation_;
};

}  // namespace
}  // namespace affray::photosphere

AFFRAY_PLUGIN(affray::photosphere::PhotosphereSource, "source_photosphere",
              "Gas that follows the radiation of a core, whose temperature is found from a luminosity")
AFFRAY_EXTENSIONS(affray::photosphere::PhotosphereSource, affray::NetAbsorptionSource)

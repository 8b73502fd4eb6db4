// LTE radiative equilibrium: each cell emits what it absorbs, plus the heat that is deposited in it.
#include "affray/plugin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "affray/archive.hpp"
#include "affray/heat_balance.hpp"
#include "affray/heating.hpp"
#include "affray/log.hpp"
#include "affray/net_absorption.hpp"
#include "affray/opacity.hpp"
#include "affray/warning.hpp"
#include "cold_start.hpp"
#include "evolution/history.hpp"
#include "iteration.hpp"
#include "limits.hpp"
#include "validity.hpp"

namespace affray::equilibrium {
namespace {

constexpr double default_gamma_opacity = 0.03;

class EquilibriumSource final : public SourceFunction,
                                public HeatedSource,
                                public HeatSupply,
                                public EvolvingSource,
                                public NetAbsorptionSource {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("luminosity", Dimension::power,
                          "what is to emerge, at all wavelengths: it sets the core's temperature, or without a core "
                          "scales the heating")
            .above(0)
            .optional(),
        Parameter::flag("decay_heating", "whether 56Ni and 56Co heat the gas, if the manifest lists no heating")
            .defaults_to("true"),
        Parameter::number("gamma_opacity", Dimension::mass_opacity, "the grey absorption of their gamma rays")
            .above(0)
            .defaults_to(fmt::format("{} cm2/g", default_gamma_opacity)),
        Parameter::number("tolerance", Dimension::none,
                          "the estimated relative error of the temperatures at which the passes stop")
            .above(0)
            .below(1)
            .defaults_to("0.005"),
        Parameter::integer("max_passes", "the most passes of the solver").at_least(1).at_most(999).defaults_to("60"),
        Parameter::number("start_scale", Dimension::none, "multiplies the starting temperatures")
            .at_least(0.1)
            .at_most(10)
            .defaults_to("1"),
    };
  }

  explicit EquilibriumSource(Settings settings) : settings_(std::move(settings)) {}

  std::string default_heating() const override {
    return settings_.flag("decay_heating")
               ? fmt::format("[{{plugin: heating_decay, chains: [Ni56], gamma_opacity: {} cm2/g}}]",
                             settings_.number("gamma_opacity"))
               : "[]";
  }

  void heat(const Deposition& deposition) override {
    if (deposition.is_listed) {
      refuse_keys_of_default_heating();
    }
    deposition_ = deposition;
  }

  void leave_balance_to_opacity() override { leaves_balance_ = true; }

  void take_up(CurveEpoch epoch) override { epoch_ = std::move(epoch); }

  PowerSupply supply() const override {
    PowerSupply supply{deposition_.power, epoch_ ? epoch_->release : std::vector<double>()};
    for (std::vector<double>* power : {&supply.heating, &supply.release}) {
      std::ranges::for_each(*power, [this](double& each) { each *= iteration_->heating_scale(); });
    }
    return supply;
  }

  std::unique_ptr<ThermalHistory> follow() const override {
    if (settings_.has("luminosity")) {
      throw InputError(settings_.place("luminosity"),
                       "this contradicts 'times', since a light curve finds the luminosity; remove one of the two");
    }
    if (settings_.number("start_scale") != 1) {
      throw InputError(settings_.place("start_scale"), "this contradicts 'times': a light curve starts from its heat");
    }
    return std::make_unique<EquilibriumHistory>(settings_.number("tolerance"), settings_.integer("max_passes"));
  }

  void start(Gas& gas, const DepthScale& depth, InnerBoundary& core) override {
    deposition_.power.resize(gas.grid.size());
    problem_ = std::make_unique<Problem>(
        Problem{Cells(gas), deposition_.power,
                settings_.has("luminosity") ? std::optional(settings_.number("luminosity")) : std::nullopt,
                core.type != InnerBoundary::Type::none});
    if (epoch_) {
      std::ranges::transform(problem_->heating, epoch_->release, problem_->heating.begin(), std::plus());
      problem_->luminosity = epoch_->luminosity;
    }
    deposited_ = std::inner_product(gas.volume.begin(), gas.volume.end(), problem_->heating.begin(), 0.0);
    require_power(core);
    warn_of_late_epoch(gas);
    if (!epoch_) {
      warn_of_stored_light(gas, *problem_);
    }
    if (problem_->finds_core()) {
      take_over(core);
    }
    cold_start(*problem_, depth, gas, core);
    const double scale = settings_.number("start_scale");
    std::ranges::transform(gas.temperature, gas.temperature.begin(), [scale](double value) { return scale * value; });
    core.temperature *= problem_->finds_core() ? scale : 1;
    settle_temperatures(*problem_, gas);
    iteration_ = std::make_unique<Iteration>(*problem_, settings_.number("tolerance"));
  }

  void prepare(const Gas& gas, const ContinuumLookup& continuum) override {
    sums_.restart(gas, continuum(typical_wavelength));
  }

  bool needs_radiation() const override { return true; }
  std::size_t expected_passes() const override { return 9; }
  void absorb_net(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override {
    sums_.add(gas, problem_->cells, block, net, *this);
  }

  Revision revise(Gas& gas, InnerBoundary& core, double luminosity) override {
    if (luminosity <= 0) {
      refuse_darkness(gas);
    }
    last_pass_ = sums_.take();
    const Pass pass{last_pass_, luminosity};
    Revision revision =
        leaves_balance_ ? iteration_->revise_supply(pass, gas, core) : iteration_->revise(pass, gas, core);
    if (!revision.settled && ++passes_ >= settings_.integer("max_passes")) {
      log_warning(
          Doubt::convergence,
          fmt::format("the temperatures are still about {:.3g}% off after {} passes, and have not converged; raise "
                      "source.max_passes",
                      100 * revision.error, passes_));
      revision = {.converged = false, .error = revision.error};
    }
    // An opacity may go on for many passes after the luminosity is met.
    if (revision.settled && !leaves_balance_) {
      report_supply(gas, core.temperature);
    }
    return revision;
  }

  std::optional<double> heating_power() const override { return iteration_->heating_scale() * deposited_; }

  std::vector<NodeField> describe(const Gas& gas) const override {
    std::vector<NodeField> fields{{"heating", "erg/s/cm3", supply().heating},
                                  {"deposition", "erg/s/cm3", deposition_.power}};
    if (!deposition_.is_listed) {
      fields.push_back({"decay_deposition", "erg/s/cm3", deposition_.power});
    }
    if (leaves_balance_) {
      report_supply(gas, std::nullopt);
      return fields;
    }
    NodeField radiation{"radiation_temperature", "K", std::vector<double>(gas.grid.size())};
    NodeField imbalance{"thermal_imbalance", "", radiation.values};
    for (std::size_t node = 0; node < last_pass_.size(); ++node) {
      const Exchange& exchange = last_pass_[node];
      if (holds_gas(gas, node) && exchange.emission > 0) {
        imbalance.values[node] = (exchange.gain + fields.front().values[node]) / exchange.emission;
      }
      radiation.values[node] = holds_gas(gas, node) ? radiation_temperature(exchange.radiation / (4 * pi)) : 0;
    }
    fields.insert(fields.end(), {radiation, imbalance});
    return fields;
  }

  std::optional<std::string> save() const override { return pack(*iteration_, sums_, last_pass_, passes_); }
  void restore(const std::string& state) override { unpack(state, *iteration_, sums_, last_pass_, passes_); }

 private:
  void report_supply(const Gas& gas, std::optional<double> core_temperature) const {
    if (problem_->scales_heating()) {
      log_info(fmt::format("the luminosity takes {:.3g} times the deposited {}power", iteration_->heating_scale(),
                           epoch_ ? "and released " : ""));
      warn_of_heating_scale(gas, iteration_->heating_scale());
    }
    if (problem_->finds_core() && core_temperature) {
      log_info(fmt::format("the luminosity takes a core at {:.0f} K", *core_temperature));
    }
  }

  /// Their default values pass, since a result's manifest holds every key.
  void refuse_keys_of_default_heating() const {
    if (!settings_.flag("decay_heating")) {
      throw InputError(settings_.place("decay_heating"),
                       "this contradicts the list 'heating', which alone says what heats the gas; remove this key");
    }
    if (std::abs(settings_.number("gamma_opacity") / default_gamma_opacity - 1) > 1e-12) {
      throw InputError(settings_.place("gamma_opacity"),
                       "this has no effect beside the list 'heating'; move it to that list's heating_decay");
    }
  }

  [[noreturn]] void refuse_darkness(const Gas& gas) const {
    // Below this, gas in LTE is neutral and has no levels excited.
    constexpr double coolest_shining = 2000;
    if (const double temperature = mean_temperature(gas); temperature < coolest_shining) {
      throw InputError(
          settings_.place(),
          fmt::format("no light emerges: at {:.0f} K the gas is too cold to shine in LTE. It is too late or too "
                      "faintly heated for source_equilibrium, so choose an earlier model.epoch, or give the "
                      "temperatures with source_thermal",
                      temperature));
    }
    throw InputError(settings_.place(),
                     "no light emerges, so the gas cannot lose its heat: it needs an opacity that absorbs and emits, "
                     "with an epsilon above 0");
  }

  void require_power(const InnerBoundary& core) const {
    const std::string no_heating = deposition_.is_listed ? "the list 'heating' deposits no power at this epoch"
                                   : settings_.flag("decay_heating") ? "the model holds no 56Ni or 56Co"
                                                                     : "decay_heating is off";
    if (!problem_->has_core && deposited_ == 0) {
      throw InputError(settings_.place(),
                       "nothing heats the gas: " + no_heating +
                           ", and there is no core. Give the model an inner radius or velocity, with "
                           "'inner_boundary: {type: blackbody}' and a luminosity, or use source_thermal");
    }
    if (problem_->has_core && !problem_->luminosity) {
      if (core.type == InnerBoundary::Type::diffusion || core.temperature_is_free) {
        throw InputError(settings_.place("luminosity"),
                         "nothing says how bright the core is: give a luminosity, or a blackbody inner_boundary with a "
                         "temperature");
      }
      if (core.temperature == 0 && deposited_ == 0) {
        throw InputError(settings_.place(), "nothing heats the gas: " + no_heating + ", and the core is at 0 K");
      }
    }
    if (problem_->finds_core() && deposited_ >= *problem_->luminosity) {
      throw InputError(
          settings_.place("luminosity"),
          fmt::format("{} {:.3g} erg/s above the core, which leaves the core nothing to give. Raise the luminosity, "
                      "remove the core, or {}",
                      deposition_.is_listed ? "the heating deposits" : "56Ni and 56Co deposit", deposited_,
                      deposition_.is_listed ? "lower the heating" : "set 'decay_heating: false'"));
    }
  }

  void take_over(InnerBoundary& core) const {
    if (core.type == InnerBoundary::Type::diffusion) {
      log_warning(
          "a diffusion core cannot set a luminosity, so it is replaced by a blackbody of the right temperature");
    } else if (!core.temperature_is_free) {
      log_warning(
          fmt::format("source.luminosity decides the core's temperature, in place of the {:g} K that "
                      "inner_boundary gives",
                      core.temperature));
    }
    core.type = InnerBoundary::Type::blackbody;
    core.temperature_is_free = core.temperature_is_free || leaves_balance_;
  }

  Settings settings_;
  Deposition deposition_;
  std::optional<CurveEpoch> epoch_;
  /// With what stored light releases.
  double deposited_ = 0;
  bool leaves_balance_ = false;
  std::unique_ptr<Problem> problem_;
  std::unique_ptr<Iteration> iteration_;
  ExchangeSums sums_;
  std::vector<Exchange> last_pass_;
  std::int64_t passes_ = 0;
};

}  // namespace
}  // namespace affray::equilibrium

AFFRAY_PLUGIN(affray::equilibrium::EquilibriumSource, "source_equilibrium",
              "Temperatures from radiative equilibrium, with heating by 56Ni and 56Co or by the manifest's list")
AFFRAY_EXTENSIONS(affray::equilibrium::EquilibriumSource, affray::HeatedSource, affray::HeatSupply,
                  affray::EvolvingSource, affray::NetAbsorptionSource)

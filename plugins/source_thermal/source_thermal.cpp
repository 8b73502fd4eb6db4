// The Planck function at temperatures that are given: one value, the model's, the grey law or a table.
#include <fmt/core.h>

#include <cmath>
#include <optional>

#include "affray/log.hpp"
#include "affray/plugin.hpp"
#include "affray/source.hpp"
#include "affray/warning.hpp"
#include "temperature_table.hpp"

namespace affray::thermal {
namespace {

/// Gives each node without a temperature that of the nearest with one, so that interpolation at the edge of the gas
/// does not cool it.
void extend_into_vacuum(Gas& gas) {
  std::vector<std::size_t> reached;
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    if (gas.temperature[node] > 0) {
      reached.push_back(node);
    }
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const std::size_t node = reached[next];
    const auto visit = [&](std::size_t neighbour) {
      if (gas.temperature[neighbour] <= 0) {
        gas.temperature[neighbour] = gas.temperature[node];
        reached.push_back(neighbour);
      }
    };
    std::size_t stride = gas.grid.size();
    for (const Axis& axis : gas.grid.axes) {
      stride /= axis.size();
      const std::size_t index = node / stride % axis.size();
      if (index > 0) {
        visit(node - stride);
      }
      if (index + 1 < axis.size()) {
        visit(node + stride);
      }
    }
  }
}

class ThermalSource : public SourceFunction {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("temperature", Dimension::temperature,
                          "one value, the model's own, or the grey law T^4 = 3/4 t_eff^4 (tau + 2/3)")
            .above(0)
            .or_words({"model", "grey"})
            .optional(),
        Parameter::number("t_eff", Dimension::temperature, "effective temperature of the grey law").above(0).optional(),
        Parameter::path("temperature_table", "a text table of velocity and temperature, in place of temperature")
            .optional(),
    };
  }

  explicit ThermalSource(const Settings& settings) : settings_(settings) {
    if (settings.has("temperature") && settings.has("temperature_table")) {
      throw InputError(settings.place("temperature_table"),
                       "temperature_table contradicts temperature; remove one of them");
    }
    if (!settings.has("temperature") && !settings.has("temperature_table")) {
      throw InputError(settings.place(), "source_thermal needs either temperature or temperature_table");
    }
    if (law_is("grey") && !settings.has("t_eff")) {
      throw InputError(settings.place("temperature"), "the grey law needs t_eff");
    }
    if (!law_is("grey") && settings.has("t_eff")) {
      throw InputError(settings.place("t_eff"), "t_eff applies only with temperature: grey");
    }
    if (settings.has("temperature_table")) {
      table_.emplace(settings.path("temperature_table"));
    }
  }

  void start(Gas& gas, const DepthScale& depth, InnerBoundary& /*core*/) override {
    gas.temperature.resize(gas.grid.size());
    if (table_) {
      follow_table(gas, *table_);
    } else if (law_is("model")) {
      keep_model(gas);
    } else if (law_is("grey")) {
      follow_grey_law(gas, depth);
    } else {
      gas.temperature.assign(gas.grid.size(), settings_.number("temperature"));
    }
  }

 private:
  bool law_is(const std::string& word) const {
    return settings_.has("temperature") && settings_.is("temperature", word);
  }

  void follow_grey_law(Gas& gas, const DepthScale& depth) const {
    const double effective = settings_.number("t_eff");
#pragma omp parallel for
    for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
      gas.temperature[node] = effective * std::pow(0.75 * depth.depth_at(gas.grid.position(node)) + 0.5, 0.25);
    }
  }

  void keep_model(Gas& gas) const {
    if (!gas.model.has_temperature) {
      throw InputError(settings_.place("temperature"),
                       "the model has no temperatures; give a value, grey with t_eff, or a temperature_table");
    }
    for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
      if (gas.density[node] > 0 && gas.temperature[node] <= 0) {
        throw InputError(settings_.place("temperature"),
                         fmt::format("the model's gas at a radius of {:.4g} cm has no positive temperature",
                                     norm(gas.grid.position(node))));
      }
    }
    extend_into_vacuum(gas);
  }

  void follow_table(Gas& gas, const TemperatureTable& table) const {
    if (std::isinf(gas.model.time)) {
      throw InputError(settings_.place("temperature_table"), "a table against velocity needs a model that expands");
    }
    double total = 0;
    double beyond = 0;
    for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
      const double velocity = norm(gas.grid.position(node)) / gas.model.time;
      gas.temperature[node] = table.at(velocity);
      const double amount = gas.volume[node] * (gas.model.has_density ? gas.density[node] : gas.filling[node]);
      total += amount;
      beyond += velocity < table.slowest() * (1 - 1e-9) || velocity > table.fastest() * (1 + 1e-9) ? amount : 0;
    }
    if (beyond > 0.05 * total) {
      log_warning(Doubt::ingredient,
                  fmt::format("{}: {:.0f}% of the gas lies outside the table's {:g} to {:g} km/s, and takes the "
                              "temperature of the nearer end",
                              settings_.path("temperature_table").string(), 100 * beyond / total,
                              table.slowest() / cgs::kilometre, table.fastest() / cgs::kilometre),
                  beyond / total);
    }
  }

  Settings settings_;
  std::optional<TemperatureTable> table_;
};

}  // namespace
}  // namespace affray::thermal

AFFRAY_PLUGIN(affray::thermal::ThermalSource, "source_thermal", "Thermal emission at given temperatures")

// A power that the user tabulates against time, for the whole ejecta or for each gram.
#include <fmt/core.h>

#include <atomic>

#include "affray/heating.hpp"
#include "affray/log.hpp"
#include "affray/plugin.hpp"
#include "affray/toolkit/inner_mass.hpp"
#include "power_table.hpp"

namespace affray::heating_table {
namespace {

class TableHeating final : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::path("path", "a table of time and power, with units such as [d] and [erg/s] or [erg/s/g]"),
        Parameter::text("column", "the name of the power's column, if there are several").optional(),
        Parameter::number("mass_fraction", Dimension::none, "the innermost part of the mass, which is heated evenly")
            .at_least(1e-6)
            .at_most(1)
            .defaults_to("1"),
    };
  }

  explicit TableHeating(const Settings& settings)
      : place_(settings.place()),
        file_(settings.path("path").string()),
        table_(file_, settings.has("column") ? settings.text("column") : ""),
        mass_fraction_(settings.number("mass_fraction")) {}

  void attach(const ModelInfo& model) override {
    if (std::isinf(model.time)) {
      throw InputError(place_, "a static model has no age at which to read the table; give it a velocity");
    }
    if (!model.has_density) {
      throw InputError(place_, "the heat is shared out by mass, so the model needs a density");
    }
  }

  void add(const Gas& gas, std::span<double> power) const override {
    const double value = table_.at(gas.model.time);
    if (value == 0 && gas.model.time > table_.last_time() && table_.at(table_.last_time()) > 0 &&
        !has_warned_.exchange(true)) {
      log_warning(fmt::format("{} ends at {:.4g} d, so it gives no heat at {:.4g} d; add later rows", file_,
                              table_.last_time() / cgs::day, gas.model.time / cgs::day));
    }
    const double total = table_.is_per_gram() ? value * mass_fraction_ * toolkit::gas_mass(gas) : value;
    toolkit::heat_inner_mass(gas, mass_fraction_, total, power);
  }

 private:
  Place place_;
  std::string file_;
  PowerTable table_;
  double mass_fraction_;
  mutable std::atomic<bool> has_warned_ = false;
};

}  // namespace
}  // namespace affray::heating_table

AFFRAY_PLUGIN(affray::heating_table::TableHeating, "heating_table", "A power that a table gives against time")

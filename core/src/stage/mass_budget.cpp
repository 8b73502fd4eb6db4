#include "stage/mass_budget.hpp"

#include <fmt/core.h>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "grid/gas_mapping.hpp"

namespace affray {
namespace {

constexpr double tolerated_difference = 0.005;

void add_account(std::vector<Statistic>& budget, const std::string& name, std::optional<double> in_model,
                 double on_grid) {
  budget.push_back({"grid_" + name, "Msun", on_grid / cgs::solar_mass});
  if (in_model) {
    budget.push_back({"model_" + name, "Msun", *in_model / cgs::solar_mass});
    budget.push_back({name + "_outside_grid", "Msun", (*in_model - on_grid) / cgs::solar_mass});
  }
}

void report(std::string_view what, double in_model, double on_grid) {
  if (in_model <= 0) {
    return;
  }
  const std::string account = fmt::format("the grid holds {:.5g} Msun of the model's {:.5g} Msun of {}",
                                          on_grid / cgs::solar_mass, in_model / cgs::solar_mass, what);
  const double excess = on_grid / in_model - 1;
  if (std::abs(excess) <= tolerated_difference) {
    log_info(account);
  } else {
    log_warning(Doubt::ingredient,
                fmt::format("{}: {:.2f}% {}", account, 100 * std::abs(excess),
                            excess < 0 ? "lies outside it or is not resolved" : "too much; try a finer grid"),
                std::abs(excess));
  }
}

}  // namespace

std::vector<Statistic> account_for_mass(const Gas& gas) {
  const ModelInfo& model = gas.model;
  std::vector<Statistic> budget;
  if (!model.has_density) {
    return budget;
  }
  const GridMasses on_grid = grid_masses(gas);
  add_account(budget, "mass", model.mass, on_grid.total);
  add_account(budget, "nickel56_mass", model.nickel56_mass, on_grid.nickel56);
  const double nickel = model.nickel56_mass.value_or(0);
  if (model.initial_nickel56_mass && nickel > 0) {
    // Nickel decays alike everywhere, so the grid holds the same share of it now as at first.
    add_account(budget, "initial_nickel56_mass", model.initial_nickel56_mass,
                *model.initial_nickel56_mass * (on_grid.nickel56 / nickel));
  }
  report("gas", model.mass.value_or(0), on_grid.total);
  // Years after the explosion, what is left is too little for a float.
  if (nickel > 1e-30 * on_grid.total) {
    report("undecayed 56Ni", nickel, on_grid.nickel56);
  }
  return budget;
}

}  // namespace affray

#include "validity.hpp"

#include <fmt/core.h>

#include <cmath>

#include "affray/log.hpp"
#include "affray/warning.hpp"

namespace affray::equilibrium {
namespace {

// In days. The manual's limits of 8, 15 and 30 are rough, so each has some room.
constexpr double stationary_from = 7.5;
constexpr double unscaled_from = 14.5;
constexpr double lte_until = 32;
/// A plateau ends by then.
constexpr double lte_with_hydrogen_until = 130;

void warn_out_of_range(const std::string& what, std::string_view why) {
  log_warning(Doubt::validity,
              fmt::format("{} is outside the range in which source_equilibrium can be trusted: {}; see docs/physics.md",
                          what, why));
}

template <class Value>
double mean_by_mass(const Gas& gas, const Value& value_at) {
  double sum = 0;
  double mass = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    const double weight = gas.volume[node] * (gas.model.has_density ? gas.density[node] : gas.filling[node]);
    sum += weight * value_at(node);
    mass += weight;
  }
  return mass > 0 ? sum / mass : 0;
}

bool is_rich_in_hydrogen(const Gas& gas) {
  const std::vector<Species>& species = gas.model.species;
  const auto hydrogen_at = [&](std::size_t node) {
    double fraction = 0;
    for (std::size_t i = 0; i < species.size(); ++i) {
      fraction += species[i].atomic_number == 1 ? gas.mass_fraction[node * species.size() + i] : 0;
    }
    return fraction;
  };
  return mean_by_mass(gas, hydrogen_at) > 0.1;
}

/// And no test problem.
bool is_supernova(const Gas& gas) { return std::isfinite(gas.model.time) && !gas.model.species.empty(); }

bool is_late(const Gas& gas, bool has_hydrogen) {
  return gas.model.time > (has_hydrogen ? lte_with_hydrogen_until : lte_until) * cgs::day;
}

std::string epoch_of(const Gas& gas) { return fmt::format("an epoch of {:.4g} days", gas.model.time / cgs::day); }

}  // namespace

void warn_of_late_epoch(const Gas& gas) {
  if (!is_supernova(gas)) {
    return;
  }
  if (const bool has_hydrogen = is_rich_in_hydrogen(gas); is_late(gas, has_hydrogen)) {
    warn_out_of_range(epoch_of(gas), fmt::format("after {}, LTE and the lack of forbidden lines spoil the spectrum",
                                                 has_hydrogen ? "the plateau" : "about 30 days"));
  }
}

void warn_of_stored_light(const Gas& gas, const Problem& problem) {
  if (!is_supernova(gas)) {
    return;
  }
  const double days = gas.model.time / cgs::day;
  if (is_rich_in_hydrogen(gas)) {
    if (!problem.has_core && !is_late(gas, true)) {
      warn_out_of_range("a hydrogen envelope without a core",
                        "it shines by stored energy, so put a core below its photosphere");
    }
  } else if (days < stationary_from) {
    warn_out_of_range(epoch_of(gas), "before about 8 days, light takes longer to escape than the ejecta's age");
  } else if (days < unscaled_from && !problem.luminosity && !problem.has_core) {
    warn_out_of_range(
        epoch_of(gas) + " without source.luminosity",
        "before about 15 days much of the deposited power is being stored, so the spectrum is too bright");
  }
}

void warn_of_heating_scale(const Gas& gas, double scale) {
  constexpr double largest = 3;
  // Early on, most of the power is being stored.
  const double smallest = gas.model.time < unscaled_from * cgs::day ? 0.03 : 1 / largest;
  if (scale > largest || scale < smallest) {
    warn_out_of_range(
        fmt::format("a heating of {:.3g} times the deposited power", scale),
        "stored light explains no such factor, so check source.luminosity against the model's 56Ni or other heating");
  }
}

double mean_temperature(const Gas& gas) {
  return mean_by_mass(gas, [&](std::size_t node) { return gas.temperature[node]; });
}

}  // namespace affray::equilibrium

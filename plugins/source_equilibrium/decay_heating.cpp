#include "decay_heating.hpp"

#include <numbers>

#include "affray/decay.hpp"
#include "gamma_rays.hpp"

namespace affray::equilibrium {
namespace {

struct Nuclide {
  Species species;
  double half_life;
  double gamma_mev;
  double positron_mev;  ///< kinetic; the annihilation photons count as gamma rays
};

// The energies per decay add up to those in the header of the StaNdaRT DDC10 model. 19% of cobalt's decays give a
// positron, of 0.63 MeV on average, as in ARTIS.
constexpr std::array nuclides{Nuclide{nickel56_chain.parent, nickel56_chain.parent_half_life, 1.718, 0},
                              Nuclide{nickel56_chain.daughter, nickel56_chain.daughter_half_life, 3.629, 0.120}};

/// In erg/s/cm³.
struct Release {
  std::vector<double> gamma_rays;
  std::vector<double> positrons;
};

Release release(const Gas& gas) {
  Release power{std::vector<double>(gas.grid.size()), std::vector<double>(gas.grid.size())};
  const std::vector<Species>& species = gas.model.species;
  for (const Nuclide& nuclide : nuclides) {
    const std::size_t column = std::ranges::find(species, nuclide.species) - species.begin();
    if (column == species.size()) {
      continue;
    }
    const double per_gram_and_mev =
        1e6 * cgs::electron_volt * std::numbers::ln2 / (nuclide.half_life * atomic_mass(nuclide.species));
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      const double per_mev = per_gram_and_mev * gas.density[node] * gas.mass_fraction[node * species.size() + column];
      power.gamma_rays[node] += per_mev * nuclide.gamma_mev;
      power.positrons[node] += per_mev * nuclide.positron_mev;
    }
  }
  return power;
}

}  // namespace

DecayHeating decay_heating(const Gas& gas, double gamma_opacity) {
  const Release power = release(gas);
  DecayHeating heating{power.positrons};
  std::vector<double> extinction(gas.grid.size());
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    extinction[node] = gamma_opacity * gas.density[node];
    heating.total_released += gas.volume[node] * (power.gamma_rays[node] + power.positrons[node]);
  }
  if (heating.total_released == 0) {
    return heating;
  }
  const GammaProblem problem{gas.grid, gas.model.core_radius, extinction, power.gamma_rays};
  const std::vector<double> field =
      gas.grid.coordinates == Coordinates::cartesian ? gamma_field_cartesian(problem) : gamma_field_spherical(problem);
  for (std::size_t node = 0; node < field.size(); ++node) {
    heating.deposited[node] += extinction[node] * field[node];
    heating.total_deposited += gas.volume[node] * heating.deposited[node];
  }
  return heating;
}

}  // namespace affray::equilibrium

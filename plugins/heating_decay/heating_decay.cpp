// Heating by the decay chains of 56Ni, 52Fe and 48Cr. Gamma rays travel, positrons stop where they are made, and
// neutrinos are left out.
#include <numbers>

#include "affray/decay.hpp"
#include "affray/heating.hpp"
#include "affray/plugin.hpp"
#include "gamma_rays.hpp"

namespace affray::decay {
namespace {

/// In MeV for each decay.
struct Energies {
  double gamma_rays;
  double positrons;  ///< kinetic; the annihilation photons count as gamma rays
};

struct Chain {
  DecayChain nuclides;
  Energies parent;
  Energies daughter;
};

// Each pair adds up to the energy in the header of the StaNdaRT DDC10 model. The positrons' part is their number times
// their mean energy:
//   56Co   0.19 × 0.63, as in ARTIS
//   52Fe   0.565 × 0.34, for an allowed spectrum up to 0.804 (Juliano et al. 1959, Phys. Rev. 113, 602)
//   52Mn   0.96 × 1.17, for an allowed spectrum up to 2.63; this is the 21-minute isomer, to which 52Fe decays
//   48V    0.499 × 0.290, as in ARTIS
constexpr std::array known_chains{Chain{nickel56_chain, {1.718, 0}, {3.629, 0.120}},
                                  Chain{iron52_chain, {0.750, 0.192}, {2.437, 1.123}},
                                  Chain{chromium48_chain, {0.434, 0}, {2.910, 0.145}}};

/// In erg/s/cm³.
struct Release {
  explicit Release(const Gas& gas) : gamma_rays(gas.grid.size()), positrons(gas.grid.size()) {}

  void add(const Gas& gas, const Species& nuclide, double half_life, const Energies& energies) {
    const std::vector<Species>& species = gas.model.species;
    const std::size_t column = std::ranges::find(species, nuclide) - species.begin();
    if (column == species.size()) {
      return;
    }
    const double per_gram_and_mev = 1e6 * cgs::electron_volt * std::numbers::ln2 / (half_life * atomic_mass(nuclide));
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      const double per_mev = per_gram_and_mev * gas.density[node] * gas.mass_fraction[node * species.size() + column];
      gamma_rays[node] += per_mev * energies.gamma_rays;
      positrons[node] += per_mev * energies.positrons;
    }
  }

  std::vector<double> gamma_rays;
  std::vector<double> positrons;
};

class DecayHeating final : public Heating {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::number("gamma_opacity", Dimension::mass_opacity, "the grey absorption of the gamma rays")
            .above(0)
            .defaults_to("0.03 cm2/g"),
        Parameter::text("chains", "the decay chains that heat, by their first members")
            .list()
            .defaults_to("[Ni56, Fe52, Cr48]"),
    };
  }

  explicit DecayHeating(const Settings& settings) : gamma_opacity_(settings.number("gamma_opacity")) {
    for (const std::string& name : settings.texts("chains")) {
      const auto is_named = [&](const Chain& chain) { return chain.nuclides.parent == parse_species(name); };
      const auto* chain = std::ranges::find_if(known_chains, is_named);
      if (chain == known_chains.end()) {
        throw InputError(settings.place("chains"),
                         "no known chain starts at '" + name + "'; choose Ni56, Fe52 or Cr48");
      }
      if (std::ranges::any_of(chains_, is_named)) {
        throw InputError(settings.place("chains"), "'" + name + "' is listed twice");
      }
      chains_.push_back(*chain);
    }
  }

  void add(const Gas& gas, std::span<double> power) const override {
    const Release released = release(gas);
    const std::vector<double> absorbed = absorb_gamma_rays(gas, gamma_opacity_, released.gamma_rays);
    for (std::size_t node = 0; node < power.size(); ++node) {
      power[node] += released.positrons[node] + absorbed[node];
    }
  }

  std::optional<double> released_power(const Gas& gas) const override {
    const Release released = release(gas);
    double total = 0;
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      total += gas.volume[node] * (released.gamma_rays[node] + released.positrons[node]);
    }
    return total;
  }

 private:
  Release release(const Gas& gas) const {
    Release released(gas);
    for (const auto& [nuclides, parent, daughter] : chains_) {
      released.add(gas, nuclides.parent, nuclides.parent_half_life, parent);
      released.add(gas, nuclides.daughter, nuclides.daughter_half_life, daughter);
    }
    return released;
  }

  double gamma_opacity_;
  std::vector<Chain> chains_;
};

}  // namespace
}  // namespace affray::decay

AFFRAY_PLUGIN(affray::decay::DecayHeating, "heating_decay",
              "The gamma rays and positrons of the 56Ni, 52Fe and 48Cr chains")

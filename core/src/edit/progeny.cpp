#include "edit/progeny.hpp"

#include <algorithm>

namespace affray {
namespace {

ChainFractions unit_mass_after(const DecayChain& chain, double age) {
  const DecayChain::Shares shares = chain.after(age);
  return {shares.parent_left, shares.parent_as_daughter,
          std::max(1 - shares.parent_left - shares.parent_as_daughter, 0.0)};
}

}  // namespace

Progeny::Progeny(const DecayChain& chain, double age) : chain_(chain), unit_(unit_mass_after(chain, age)) {}

ChainFractions Progeny::within(const ChainFractions& present) const {
  // A smaller share of a rare isotope would not fit a float.
  constexpr double traceable = 1e-25;
  const auto [parent, daughter, product] = present;
  if (unit_[0] < traceable) {
    return {parent, daughter, unit_[1] < traceable ? 0 : std::min(product, daughter * unit_[2] / unit_[1])};
  }
  ChainFractions unit = unit_;
  if (daughter * unit[0] < 0.999 * parent * unit[1]) {
    // The model began its decay after the explosion. The ratio of daughter to parent tells for how long it has run.
    const double growth = 1 + daughter / parent * (1 - chain_.parent_half_life / chain_.daughter_half_life);
    unit = unit_mass_after(chain_, std::log2(growth) / (1 / chain_.parent_half_life - 1 / chain_.daughter_half_life));
  }
  const double original = parent / unit[0];
  // What the rounding in a file leaves over is no stable iron, nor cobalt of another origin.
  const auto part_of = [](double whole, double expected) { return expected > (1 - 1e-4) * whole ? whole : expected; };
  return {parent, part_of(daughter, original * unit[1]), part_of(product, original * unit[2])};
}

}  // namespace affray

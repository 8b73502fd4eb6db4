#include "mixture.hpp"

#include <algorithm>
#include <set>

namespace affray::lte {

Mixture::Mixture(std::span<const Species> species) {
  std::set<int> distinct;
  for (const Species& one : species) {
    distinct.insert(one.atomic_number);
  }
  atomic_numbers_.assign(distinct.begin(), distinct.end());
  for (const Species& one : species) {
    const auto element = std::ranges::find(atomic_numbers_, one.atomic_number) - atomic_numbers_.begin();
    ingredients_.push_back({static_cast<std::size_t>(element), 1 / atomic_mass(one)});
  }
}

void Mixture::count_atoms(const Gas& gas, std::size_t node, std::span<double> atoms) const {
  std::ranges::fill(atoms, 0);
  const float* fraction = &gas.mass_fraction[node * ingredients_.size()];
  for (const Ingredient& ingredient : ingredients_) {
    atoms[ingredient.element] += gas.density[node] * *fraction++ * ingredient.atoms_per_gram;
  }
}

std::vector<double> Mixture::mass_shares(const Gas& gas) const {
  std::vector<double> shares(atomic_numbers_.size());
  double total = 0;
  const float* fraction = gas.mass_fraction.data();
  for (std::size_t node = 0; node < gas.density.size(); ++node) {
    for (const Ingredient& ingredient : ingredients_) {
      const double mass = gas.density[node] * gas.volume[node] * *fraction++;
      shares[ingredient.element] += mass;
      total += mass;
    }
  }
  for (double& share : shares) {
    share = total > 0 ? share / total : 0;
  }
  return shares;
}

}  // namespace affray::lte

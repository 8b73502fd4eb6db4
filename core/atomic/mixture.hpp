#pragma once

#include <span>
#include <vector>

#include "affray/gas.hpp"

namespace affray::lte {

/// A model's species, gathered into elements.
class Mixture {
 public:
  explicit Mixture(std::span<const Species> species);

  /// Ascending. Whatever is listed by element follows this order.
  const std::vector<int>& atomic_numbers() const { return atomic_numbers_; }
  /// The atoms of each element in a cm³.
  void count_atoms(const Gas& gas, std::size_t node, std::span<double> atoms) const;
  /// Each element's share of the mass of all species; zeros if there is none.
  std::vector<double> mass_shares(const Gas& gas) const;

 private:
  struct Ingredient {
    std::size_t element;
    double atoms_per_gram;
  };

  std::vector<int> atomic_numbers_;
  std::vector<Ingredient> ingredients_;
};

}  // namespace affray::lte

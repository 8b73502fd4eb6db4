#include "composition.hpp"

#include <algorithm>

#include "affray/decay.hpp"

namespace affray::model_file {

std::optional<float> as_mass_fraction(double value, bool relative) {
  const double greatest = relative ? 1e30 : 1.01;
  return value >= -1e-6 && value <= greatest ? std::optional(static_cast<float>(std::max(value, 0.0))) : std::nullopt;
}

CompositionBuilder::Column& CompositionBuilder::column_for(const Species& species) {
  Element& element = elements_[species.atomic_number];
  if (species.mass_number == 0) {
    return element.listed ? *element.listed : element.listed.emplace();
  }
  const bool decays = std::ranges::any_of(
      decay_chains, [&](const DecayChain& chain) { return species == chain.parent || species == chain.daughter; });
  return decays ? element.decaying[species.mass_number] : element.other_isotopes;
}

CompositionBuilder::Column CompositionBuilder::remainder(Element& element, Elements convention) {
  if (!element.listed) {
    return std::move(element.other_isotopes);
  }
  Column rest = std::move(*element.listed);
  if (convention == Elements::exclude_isotopes) {
    for (std::size_t cell = 0; cell < element.other_isotopes.size(); ++cell) {
      add(rest, cell, element.other_isotopes[cell]);
    }
    for (float& fraction : rest) {
      fraction = std::max(0.0F, fraction);
    }
    return rest;
  }
  // An isotope that exceeds its element stays as it is, and shows in the sum of the fractions.
  for (const auto& [mass_number, isotope] : element.decaying) {
    for (std::size_t cell = 0; cell < std::min(rest.size(), isotope.size()); ++cell) {
      rest[cell] = std::max(0.0F, rest[cell] - isotope[cell]);
    }
  }
  return rest;
}

std::vector<SpeciesColumn> CompositionBuilder::finish(std::size_t cells, Elements convention) {
  std::vector<SpeciesColumn> columns;
  const auto keep = [&](Species species, Column fraction) {
    if (std::ranges::any_of(fraction, [](float value) { return value > 0; })) {
      fraction.resize(cells);
      columns.push_back({species, std::move(fraction)});
    }
  };
  for (auto& [atomic_number, element] : elements_) {
    keep({atomic_number, 0}, remainder(element, convention));
    for (auto& [mass_number, isotope] : element.decaying) {
      keep({atomic_number, mass_number}, std::move(isotope));
    }
  }
  elements_.clear();
  return columns;
}

}  // namespace affray::model_file

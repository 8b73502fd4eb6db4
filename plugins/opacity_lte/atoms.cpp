#include "atoms.hpp"

namespace affray::lte {

Atoms::Atoms(std::span<const Element> elements, bool with_continua)
    : continua(with_continua), has_hydrogen(!elements.empty() && elements[0].atomic_number == 1), ionisation(elements) {
  for (const Element& element : elements) {
    for (int charge = 0; charge < std::ssize(element.ions); ++charge) {
      const bool has_edges = continua && charge + 1 < std::ssize(element.ions);
      absorbers.push_back(make_absorber(element.ions[charge], charge, has_edges ? &element.ions[charge + 1] : nullptr));
      total_cross_sections.add_set(absorbers.back().bounding_levels);
    }
  }
}

void Atoms::cover(std::span<const double> temperatures) {
  ionisation.partition_functions.cover(temperatures);
  total_cross_sections.cover(temperatures);
}

double Atoms::bytes() const {
  std::size_t lines = 0;
  for (const Absorber& absorber : absorbers) {
    lines += absorber.lines.transitions.size();
  }
  return static_cast<double>(lines * (sizeof(BoltzmannTerm) + sizeof(double)));
}

}  // namespace affray::lte

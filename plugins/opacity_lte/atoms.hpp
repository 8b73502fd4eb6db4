#pragma once

#include <span>
#include <vector>

#include "absorber.hpp"
#include "saha.hpp"

namespace affray::lte {

/// The atomic data of a model's elements, in the form that every temperature shares. Ions are numbered as in
/// `ionisation`.
struct Atoms {
  Atoms(std::span<const Element> elements, bool with_continua);

  /// Readies the sums for these temperatures.
  void cover(std::span<const double> temperatures);
  double bytes() const;

  /// Whether bound-free and free-free absorption count.
  bool continua;
  /// Whether the first element is hydrogen.
  bool has_hydrogen;
  IonisationStages ionisation;
  std::vector<Absorber> absorbers{};
  /// Of each Absorber::bounding_levels.
  BoltzmannSums total_cross_sections{};
};

}  // namespace affray::lte

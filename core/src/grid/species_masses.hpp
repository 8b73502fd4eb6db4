#pragma once

#include <span>
#include <vector>

#include "affray/model.hpp"

namespace affray {

/// In g.
struct SpeciesMasses {
  double total = 0;
  /// For each of the model's species.
  std::vector<double> each{};

  void add(double mass, std::span<const float> fractions);
  /// `other` may list more species, after the same ones.
  SpeciesMasses& operator+=(const SpeciesMasses& other);
};

/// What a model holds between two radii, as exactly as it is mapped onto a grid, and the same on any number of threads.
SpeciesMasses masses_between(const Model& model, double inner, double outer);

}  // namespace affray

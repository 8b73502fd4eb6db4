#pragma once

#include <vector>

#include "line_iteration.hpp"
#include "material.hpp"
#include "rays.hpp"
#include "table.hpp"

namespace affray::cmf1d {

/// The comoving radiation field, as occupation numbers.
struct Field {
  /// [step][edge]: the J that coherent scattering re-emits.
  Table<double> scattered{};
  /// [line][edge]: J̄.
  std::vector<std::vector<double>> line_means{};
  /// [step][shell]: J, and J − B.
  Table<float> mean{};
  Table<float> above_thermal{};
  /// In a line forest without blueshifts: the mean over the disc of what leaves, at the observer's ln λ of each step.
  std::vector<double> emergent{};

  bool converged = true;
  std::vector<double> errors{};

  /// Darkness.
  explicit Field(const Material& material);
};

/// Solves the scattering problem from blue to red. `ends` are the rays' blueshifting ends, if the flow has any, and
/// their convergence is judged on the steps `wanted`.
void march(const Material& material, const RaySet& rays, const RaySet& ends, Range wanted, IterationLimits limits,
           Field& field);

}  // namespace affray::cmf1d

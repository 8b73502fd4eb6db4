#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "material.hpp"
#include "rays.hpp"

namespace affray::cmf1d {

/// Lines whose profiles overlap, and so must be solved together.
struct LineGroup {
  Range lines{};  ///< in Material::lines()
  Range steps{};
};

/// The groups in which some line scatters, from blue to red.
std::vector<LineGroup> scattering_groups(const std::vector<Line>& lines);

struct IterationLimits {
  double tolerance = 0;
  std::size_t most_iterations = 0;
};

/// Finds J̄ for a group of lines by operator splitting, with Anderson's acceleration.
///
/// Λ* is the whole Λ operator of the gas at rest, coherent scattering included, times the chance that the flow does
/// not carry a photon out of the line. It is exact both at rest and in Sobolev's limit.
class LineIteration {
 public:
  /// Given J̄ as [line of the group][edge], returns the J̄ of the light that results.
  using FormalSolution = std::function<std::vector<double>(const std::vector<double>&)>;

  LineIteration(const Material& material, const RaySet& rays, const LineGroup& group);
  ~LineIteration();
  LineIteration(const LineIteration&) = delete;
  LineIteration& operator=(const LineIteration&) = delete;

  /// Returns the estimated error of each J̄ that it tried. The last call of `formal` is with the answer.
  std::vector<double> solve(std::vector<double> start, const FormalSolution& formal, IterationLimits limits) const;

 private:
  struct Operator;
  std::unique_ptr<Operator> operator_;
};

}  // namespace affray::cmf1d

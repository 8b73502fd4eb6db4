#pragma once

#include <memory>
#include <span>
#include <vector>

#include "common/core_light.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {

/// The light of the core in the bins from `first_bin` on; none if `light` is null.
struct CoreBeam {
  const CoreLight* light = nullptr;
  std::size_t bins = 0;
  std::size_t first_bin = 0;
};

/// The formal solution on the nodes, and its part between neighbours.
class LambdaOperator {
 public:
  /// The ranks divide the directions, and all get the sums.
  LambdaOperator(const Medium& medium, std::unique_ptr<RaySet> rays, const WavelengthRule& rule, const Ranks& ranks);

  /// J − S for each node and bin, into `excess`.
  void apply(const Table& extinction, const Table& emissivity, const CoreBeam& core, Table& excess);
  /// J itself, for thin cells.
  void mean_intensity(const Table& extinction, const Table& emissivity, const CoreBeam& core, Table& mean);

  /// Λ* − 1, as a neighbourhood for each node: the response of Σ receiver × (J − S) when one node emits
  /// strength × profile. With `flat` all bins must be alike.
  Table neighbour_response(const Table& extinction, const Table& strength, std::span<const float> profile,
                           std::span<const float> receiver, bool flat);

  /// Whether any ray comes near the node.
  bool reaches(std::size_t node) const { return normalisation_[node][0] > 0; }

 private:
  using Kernel = decltype(&add_excess);

  void average(Kernel add, const Table& extinction, const Table& emissivity, const CoreBeam& core, Table& out);
  void run(const Sweep& sweep) const;
  void normalise(Table& table) const;

  const Medium& medium_;
  const Ranks& ranks_;
  std::unique_ptr<RaySet> rays_;
  WavelengthRule rule_;
  /// 1 / ∫ f⁻² ds dA dΩ, with each node's interpolation weight.
  Table normalisation_;
  std::vector<RayWorkspace> workspaces_;
};

}  // namespace affray::affine

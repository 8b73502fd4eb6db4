#pragma once

#include <optional>

#include "affray/evolution.hpp"
#include "evolution/arrival_rays.hpp"
#include "march/node_solve.hpp"

namespace affray::affine {

/// All that a diagonal keeps from one time step to the next. It is empty at first.
struct DiagonalLight {
  /// R on the nodes, and then the lattice's photons.
  std::vector<float> scattered;
  std::vector<float> on_sight_lines;
};

/// A march through the bins of one diagonal after another. Calls come in the order of their declarations, and from
/// load() to deliver() once for each strip. Only those that do not take the Medium may run beside another march's.
class DiagonalMarch {
 public:
  /// With `rays`, the observers are served, in the rays' light. Without, the light is unpolarised.
  DiagonalMarch(Medium& medium, const Layout& layout, const Binning& binning, std::size_t directions,
                const ArrivalRays* rays);

  static double bytes(const Layout& layout, const Binning& binning, std::size_t directions, Light light);

  /// `light` and `emerging`, which is as ArrivalRays::Tally::light, must last until the diagonal is finished.
  void begin(const TimeStep& step, std::int64_t diagonal, DiagonalLight& light, std::span<float> emerging);
  void load(std::size_t strip);
  void cross(std::size_t strip);
  void deliver(std::size_t strip);
  /// Leaves the photons in the diagonal's light.
  void keep();

 private:
  WavelengthBins bins_of(std::size_t strip) const { return bins_.slice(strip * strip_bins, strip_bins); }
  void light_up(std::span<const float> dilution);
  void follow_sight_lines(std::size_t strip);

  Medium& medium_;
  const Layout& layout_;
  Binning binning_;
  std::size_t nodes_;
  std::size_t lattice_size_;
  const ArrivalRays* rays_;
  PhotonLattice lattice_;
  GasStrip gas_;
  NodeSolve solve_nodes_;
  CoreLight no_core_;
  std::optional<LayerTable> layers_;
  WavelengthBins bins_;
  DiagonalLight* light_ = nullptr;
  std::span<float> emerging_;
};

}  // namespace affray::affine

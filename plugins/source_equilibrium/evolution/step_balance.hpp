#pragma once

#include <vector>

#include "affray/evolution.hpp"

namespace affray::equilibrium {

/// What the gas of each node exchanges with the radiation during a time step, summed over the diagonals.
///
/// Energy times τ is what expansion conserves, so each photon counts with its energy at the step's middle. Powers are
/// means over the step, in erg/s/cm³. A bin of absorption depth a takes back all but about 1/(1 + a) of its emission.
class StepBalance {
 public:
  /// Forgets the last pass. `continuum` is each node's extinction without lines, in 1/cm.
  void restart(const TimeStep& step, std::vector<float> continuum);
  /// Thread-safe for different nodes.
  void add(const Gas& gas, const RadiationBlock& block, std::span<const float> net);
  /// Adds the other processes' diagonals.
  void complete(const Ranks& ranks);
  /// Of the light that is there, in 1/cm.
  double mean_extinction(std::size_t node) const {
    return radiation_path[node] > 0 ? radiation[node] / radiation_path[node] : continuum_[node];
  }

  std::vector<double> gain;            ///< 4π ∫κ (J − B) dλ
  std::vector<double> emission;        ///< 4π ∫κ B dλ, of what is not taken back
  std::vector<double> emission_slope;  ///< its derivative by ln T at a fixed opacity
  std::vector<double> radiation;       ///< 4π ∫J dλ
  std::vector<double> radiation_path;  ///< the same, with each part multiplied by its mean free path
  std::vector<double> sampled_share;   ///< as in RadiationBlock

 private:
  /// For consecutive bins of one diagonal, which start at `first` within each node's values.
  void add_diagonal(const Gas& gas, const RadiationBlock& block, std::span<const float> net, std::size_t first,
                    const WavelengthBins& bins);

  StepSizes sizes_;
  double stride_ = 1;
  std::vector<float> continuum_;
};

}  // namespace affray::equilibrium

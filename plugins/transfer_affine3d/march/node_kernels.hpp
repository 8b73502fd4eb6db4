#pragma once

#include "march/gas_strip.hpp"
#include "march/photon_lattice.hpp"

// The equations of one step on one row of nodes. docs/solver-3d.md has them, with the symbols.
namespace affray::affine {

/// The bins of a step, on a row.
struct StepBins {
  BinFields first;
  std::size_t stride = 0;
  Binning binning;
  float length = 0;  ///< of a bin, in cm
};

/// What the lattice tells the nodes of a row, and what it needs of their neighbours.
struct Illumination {
  const float* arrived = nullptr;  ///< the weighted sum of the arrivals
  const float* thin_norm = nullptr;
  const float* black_norm = nullptr;
  const float* absorptance = nullptr;  ///< c, indexed by the layout
  const float* coupling = nullptr;     ///< ĉ, likewise
  const float* outgoing = nullptr;     ///< R of the last step, likewise
  RoundTrip round_trip{};
  /// Whether the source function is smooth enough in wavelength to have a slope within a bin.
  bool smooth = false;
};

/// Turns the absorption of a strip, as [node][bin], into ε, and its scattering into the depth τ. Nodes that are not
/// filled have none.
void convert_to_depths(std::span<const float> filling, float bin_length, float* absorption, float* scattering);
/// Composes the depths of the bins into the step's absorptance c and resistance r.
void compose_depths(const Layout& layout, int plane, const Row& row, const StepBins& bins, float* absorptance,
                    float* resistance);
/// Weighs the arrivals as this step does, and gives the coupling ĉ. `cell_per_step` is h/W.
void weigh_arrivals(const Row& row, const Arrivals& arrivals, const float* absorptance, float cell_per_step,
                    float* arrived, float* coupling);
/// Takes the light that is incident on the nodes through the bins, and gives the step's E and R.
void solve_nodes(const Layout& layout, int plane, const Row& row, const StepBins& bins, const Illumination& light,
                 float* emission, float* outgoing);
/// From the nodes' r to that of the cells of a plane. Both are indexed by the layout.
void average_resistance(const Layout& layout, int plane, const float* of_nodes, float* of_cells);

}  // namespace affray::affine

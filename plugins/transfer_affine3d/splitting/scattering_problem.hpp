#pragma once

#include <span>
#include <vector>

#include "splitting/lambda_operator.hpp"
#include "splitting/spectral_gas.hpp"

namespace affray::affine {

/// The mean intensities on which the source function depends, as one vector: J for each node and bin if the continuum
/// scatters, and then J̄ for each node, line after line.
class ScatteringProblem {
 public:
  /// A correction to the unknowns obeys the same equations without the thermal emission and the core.
  enum class Sources { included, omitted };

  ScatteringProblem(const Gas& gas, const SpectralGas& spectral);

  /// Whether anything scatters.
  bool needs_iteration() const { return scattering_bins_.count > 0; }
  std::size_t size() const { return line_start(spectral_.lines.size()); }
  std::size_t line_start(std::size_t line) const { return spectral_.scattering.values().size() + line * nodes_; }

  /// B where the gas is deep enough to thermalise light, and less where it is not. Starting far above a dilute field
  /// would take many iterations, and leave the correction too few digits.
  FloatArray first_guess() const;
  void emissivity(const FloatArray& unknowns, Sources sources, BinSpan span, Table& out) const;
  /// What a formal solution would add to the unknowns.
  void residual(LambdaOperator& lambda, const FloatArray& unknowns, Sources sources, FloatArray& out);
  /// Completes a change of the unknowns in the outermost bins, which have no residual.
  void extend_to_edges(FloatArray& change) const;
  /// Replaces the sizes of the unknowns by weights, with which the Euclidean norm of a change is its root-mean-square
  /// relative size.
  void error_weights(FloatArray& sizes) const;
  /// S − `level`, with all its digits.
  double source_above(const FloatArray& unknowns, Sources sources, std::size_t node, std::size_t bin,
                      double level) const;

 private:
  double line_source(const FloatArray& unknowns, Sources sources, std::size_t line, std::size_t node) const;
  void local_terms(const FloatArray& unknowns, Sources sources, std::size_t node, FloatArray& out) const;
  void stabilise_redshift(const FloatArray& unknowns, Sources sources, std::size_t node, FloatArray& out) const;
  void add_transport(std::size_t node, bool active, FloatArray& out) const;
  std::vector<float> cell_depths(const Table& opacity) const;

  const Gas& gas_;
  const SpectralGas& spectral_;
  std::size_t nodes_;
  BinSpan scattering_bins_;
  BinSpan lit_bins_;
  BinSpan swept_;
  Table extinction_;
  Table emissivity_;
  Table excess_;
};

}  // namespace affray::affine

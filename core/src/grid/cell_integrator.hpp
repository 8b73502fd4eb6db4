#pragma once

#include <vector>

#include "grid/box.hpp"
#include "grid/gas_mean.hpp"

namespace affray {

/// Rough masses, against which a CellIntegrator judges what is worth refining: each species', then the total.
std::vector<double> survey_masses(const Model& model);

/// Integrates a model of any shape over cells. One for each thread.
///
/// A cell is first cut where the model is known to jump. A cubic model on a Cartesian grid is then uniform in each
/// piece. Otherwise pieces are halved until the gas that could be misplaced in each is a small share of every species.
class CellIntegrator {
 public:
  CellIntegrator(const Model& model, Coordinates coordinates, std::span<const double> masses);

  const GasMean& integrate(const Box& cell);

 private:
  /// The centre of a box and eight points near its corners, with shares of the volume that integrate cubics exactly.
  struct Stencil {
    std::array<Vec3, 9> positions{};
    std::array<double, 9> shares{};
  };

  void add_pieces(const Box& box, std::size_t axis);
  void add_uniform(const Box& box);
  void add_adaptively(const Box& box);
  void add_halves(const Box& box, const std::array<double, 3>& sides);
  double gas_volume(const Box& box) const;
  std::array<double, 3> side_lengths(const Box& box) const;
  Stencil stencil(const Box& box) const;
  bool is_resolved(std::span<const GasState> samples, double volume) const;

  const ModelInfo& info_;
  Coordinates coordinates_;
  std::span<const double> masses_;
  bool pieces_are_uniform_;
  double longest_side_;
  std::array<std::vector<double>, 3> jumps_{};
  double cell_volume_ = 0;
  ModelSampler sampler_;
  GasMean mean_;
};

}  // namespace affray

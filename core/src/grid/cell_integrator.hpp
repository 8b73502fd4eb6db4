#pragma once

#include <random>
#include <vector>

#include "grid/box.hpp"
#include "grid/cubature.hpp"
#include "grid/gas_mean.hpp"
#include "grid/mass_survey.hpp"

namespace affray {

/// Integrates a model of any shape over cells. One for each thread.
///
/// A cell is first cut where the model is known to jump. A cubic model on a Cartesian grid is then uniform in each
/// piece. Otherwise pieces are halved until the gas that could be misplaced in each is a small share of every species.
class CellIntegrator {
 public:
  static bool needs_survey(const ModelInfo& model, Coordinates coordinates) {
    return coordinates != Coordinates::cartesian || model.cells_per_side == 0;
  }
  /// `survey` is null if none is needed.
  CellIntegrator(const Model& model, Coordinates coordinates, const MassSurvey* survey);

  /// The same `seed` gives the same result, on whichever thread.
  const GasMean& integrate(const Box& cell, std::size_t seed);

 private:
  void add_pieces(const Box& box, std::size_t axis);
  void add_uniform(const Box& box);
  void add_uniform_between(const Box& box, double from, double to);
  void add_adaptively(const Box& box);
  /// False if the box has to be halved.
  bool try_to_add(const Box& box, double volume, double longest_side);
  void add_halves(const Box& box, const std::array<double, 3>& sides);
  double gas_volume(const Box& box) const;
  std::array<double, 3> side_lengths(const Box& box) const;
  bool is_resolved(std::span<const GasState> samples, double volume) const;

  const ModelInfo& info_;
  Coordinates coordinates_;
  const MassSurvey* survey_;
  std::array<std::vector<double>, 3> jumps_{};
  double cell_volume_ = 0;
  std::minstd_rand random_;
  ModelSampler sampler_;
  GasMean mean_;
};

}  // namespace affray

#pragma once

#include <optional>

#include "affray/toolkit/anderson.hpp"
#include "evolution/step_correction.hpp"

namespace affray::equilibrium {

/// Seeks, in each time step, the temperatures at which every node emits what it absorbs and is heated by.
///
/// The unknown is ln T at the step's middle, and ln T runs linearly through it from the last step's. What the pass that
/// is taken leaves out of balance is added to the next step's heating, so no energy is lost.
class EquilibriumHistory final : public ThermalHistory {
 public:
  EquilibriumHistory(double tolerance, std::size_t most_passes) : tolerance_(tolerance), most_passes_(most_passes) {}

  void start(const Gas& gas, std::span<const double> energy) override;
  void begin_step(Gas& gas, const StepSizes& sizes, std::vector<double> heating) override;
  void prepare(const Gas& gas, const TimeStep& step, const ContinuumLookup& continuum) override;
  void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override;
  void absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override;
  Revision revise(Gas& gas, const Ranks& ranks) override;
  Revision end_step(const Gas& gas, const Ranks& ranks) override;
  std::vector<double> light_energy() const override;
  std::string save() const override;
  void restore(std::string state) override;

 private:
  /// Leaves the surplus of the pass in `surplus_`.
  StepCorrection correct(const Gas& gas, const Ranks& ranks);
  /// Cuts `surplus_` to what the next step can make up for. Returns whether the heat is still all there.
  bool limit_debts(const Gas& gas);
  void damp_overshoots(const std::vector<double>& correction);
  void set_temperatures(Gas& gas, std::span<const double> ln_temperature) const;

  double tolerance_;
  std::size_t most_passes_;

  // From step to step.
  std::vector<double> last_;  ///< ln T in the last step; empty before the first has ended
  std::vector<double> guess_;
  std::vector<double> surplus_;
  double lost_heat_ = 0;  ///< times the time, as is the next
  double all_heat_ = 0;
  double contraction_ = 0.5;  ///< the share of an error that one correction leaves

  // Within a step.
  StepSizes sizes_;
  std::optional<Cells> cells_;
  std::vector<double> heating_;
  std::vector<double> warming_;  ///< d ln(Tτ)/d ln τ
  std::vector<double> mixing_;   ///< the share of its correction that each node takes
  std::vector<double> last_correction_;
  StepBalance balance_;
  toolkit::Anderson<double> anderson_{{.regularisation = 1e-4}};
  std::size_t passes_ = 0;
  double last_error_ = 0;
};

}  // namespace affray::equilibrium

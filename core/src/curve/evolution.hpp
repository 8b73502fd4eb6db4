#pragma once

#include "curve/arrived_light.hpp"
#include "curve/gas_record.hpp"
#include "curve/start.hpp"
#include "curve/step_medium.hpp"

namespace affray {

/// Katz's integrals at the end of each step, in erg s. Expansion conserves energy times proper time, so the heat is
/// what has escaped and what is stored.
struct TimeAccount {
  std::vector<double> time;
  std::vector<double> heat;
  std::vector<double> escaped;
  std::vector<double> stored;

  /// At the end.
  double imbalance() const { return (escaped.back() + stored.back()) / heat.back() - 1; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& time& heat& escaped& stored;
  }
};

/// What the steps so far have found. Every rank has the same.
struct CurveRecord {
  ArrivedLight light;
  GasRecord temperature;
  GasRecord heating;
  /// Of the light, in erg/cm³. It is kept for a refinement alone.
  GasRecord energy;
  TimeAccount account{};
  /// What each step left in the temperatures.
  std::vector<double> errors{};
  /// The times of the steps that ran out of passes.
  std::vector<double> unsettled{};
  /// Unless the source function has found fault with a step that was taken.
  bool is_sound = true;
  std::size_t passes = 0;

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& light& temperature& heating& energy& account& errors& unsettled& is_sound& passes;
  }
};

/// The gas and its light, stepping through time. The ranks divide the diagonals.
class Evolution {
 public:
  /// Sets up the first step, and refuses whatever can be refused.
  explicit Evolution(Setup& setup);

  const StepSizes& sizes() const { return step_.sizes; }
  /// About how many there will be.
  std::size_t steps() const;
  Cost estimate() const;

  bool is_finished() const;
  void take_step();
  const CurveRecord& record() const { return record_; }
  const Ageing& ageing() const { return ageing_; }
  /// What the opacities know of this gas. No step may follow.
  std::vector<NodeField> describe(Gas gas);

  /// Between steps: what all ranks share, and this rank's photons.
  std::string save_shared() const;
  SavedState save_light() const;
  /// In place of the first step. A finished light curve needs no light.
  void restore(std::string shared, SavedState light);

 private:
  template <class Method, class... Arguments>
  decltype(auto) follow(Method method, Arguments&&... arguments) const {
    return blaming(setup_.manifest().source.name(),
                   [&]() -> decltype(auto) { return ((*history_).*method)(std::forward<Arguments>(arguments)...); });
  }
  template <class Method, class... Arguments>
  decltype(auto) transfer(Method method, Arguments&&... arguments) const {
    return blaming(solver_.plugin(),
                   [&]() -> decltype(auto) { return ((*light_).*method)(std::forward<Arguments>(arguments)...); });
  }

  TimeStep first_step();
  double middle_of(std::int64_t step) const;
  GasRecord empty_record() const { return {std::log(middle_of(step_.number)), sizes().step()}; }
  /// The rows of the observers' light, and the mean.
  std::size_t curves() const;
  bool is_first() const { return record_.errors.empty(); }
  /// Ages the gas, guesses its temperatures, and chooses the diagonals.
  void begin_step();
  void prepare_pass();
  void start_light();
  /// The light of all ranks' diagonals.
  Emergence gathered(const Emergence& own) const;
  void keep_account(const Emergence& emergence);

  Setup& setup_;
  const CurveChoice& choice_;
  Extended<EvolvingSolver> solver_;
  Extended<PolarisingEvolution> polarising_solver_;
  std::unique_ptr<ThermalHistory> history_;
  Ageing ageing_;
  StepMedium medium_;
  Heatings heatings_;
  TimeStep step_;
  CurveRecord record_;
  /// Of the trapped light at the first step's middle, were it not heated any more.
  std::vector<double> starting_energy_;
  std::vector<double> heating_;
  /// Those of all ranks.
  std::vector<std::int64_t> diagonals_;
  std::unique_ptr<StoredLight> light_;
  bool has_begun_ = false;
};

}  // namespace affray

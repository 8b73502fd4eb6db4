#include "run/synthesis.hpp"

#include <algorithm>

#include "affray/log.hpp"
#include "curve/curve_stage.hpp"
#include "run/saved_grid.hpp"
#include "stage/datasets.hpp"
#include "stage/journal.hpp"
#include "stage/mass_budget.hpp"
#include "stage/memory_plan.hpp"
#include "stationary/error_stage.hpp"
#include "stationary/stationary.hpp"

namespace affray {

Synthesis::Synthesis(Manifest manifest, const Ranks& ranks) : setup_(std::move(manifest), ranks) {
  prepare(setup_.manifest().curve ? lay_out_for_curve(setup_) : setup_.lay_out());
}

Synthesis::~Synthesis() = default;

void Synthesis::prepare(Grid grid) {
  MemoryPlan memory(manifest());
  memory.add_gas(grid, setup_.model().info(), setup_.opacities());
  setup_.map_gas(std::move(grid));
  mass_budget_ = account_for_mass(gas());
  stages_ = manifest().curve ? curve_stages(setup_) : stationary_stages(setup_);

  Estimate whole;
  for (const auto& stage : stages_) {
    const Estimate each = stage->estimate();
    whole = {in_turn(whole.cost, each.cost), std::max(whole.passes, each.passes)};
  }
  memory.add_solver(whole.cost.bytes);
  // A checkpoint is built in memory and copied out once.
  forecast_ = {memory.peak(), memory.limit(), whole.cost.core_seconds, whole.passes, 2 * whole.cost.saved_bytes};
}

void Synthesis::start_from(const EarlierGas& earlier) {
  if (manifest().curve) {
    throw InputError(manifest().curve->times_place, "a light curve starts from its own heat, and not from a result");
  }
  if (setup_.source().needs_radiation()) {
    adopt_temperatures(setup_.medium(), earlier);
    std::erase_if(stages_, [](const auto& stage) { return stage->name() == StartStage::stage_name; });
  } else if (setup_.medium().responsive_opacity() != nullptr) {
    // The temperatures are given, but the opacity may have inherited populations.
    setup_.medium().restore(gas().temperature, setup_.medium().core().temperature);
  }
}

Outcome Synthesis::solve(Checkpoints& checkpoints, Error error) {
  Journal journal(checkpoints, setup_.ranks());
  if (std::optional<Grid> grid = other_saved_grid(journal, setup_)) {
    log_info("the checkpoint has another grid, which this run keeps");
    stages_.clear();
    setup_.forget_gas();
    prepare(std::move(*grid));
  }
  keep_grid(journal, gas().grid);

  Outcome outcome{.budget = mass_budget_};
  add_wavelengths_and_observers(outcome.result, manifest());
  for (const auto& stage : stages_) {
    if (error == Error::estimated || stage->name() != ErrorStage::stage_name) {
      journal.begin_stage(stage->name());
      stage->run(journal, outcome);
    }
  }
  add_scalars(outcome.result, "budget/", outcome.budget);
  outcome.result.attributes["converged"] = outcome.converged ? 1 : 0;
  outcome.result.attributes["manifest"] = manifest().resolved_text;
  return outcome;
}

}  // namespace affray

#include "stationary/twin_run.hpp"

#include <fmt/core.h>

#include "affray/log.hpp"
#include "log/console.hpp"
#include "stage/journal.hpp"
#include "stationary/spectra_stage.hpp"
#include "stationary/twin.hpp"

namespace affray {

const std::optional<TwinRun::Answer>& TwinRun::answer(Journal& journal) {
  if (!std::exchange(has_run_, true) && twin_grid(setup_.gas().grid).size() < setup_.gas().grid.size()) {
    log_info("solving on a coarser grid, for the estimate of the error");
    try {
      answer_ = solve(journal);
    } catch (const std::runtime_error& failure) {
      log_info(fmt::format("the coarser grid failed: {}", failure.what()));
    }
  }
  return answer_;
}

TwinRun::Answer TwinRun::solve(Journal& journal) const {
  const LogAside aside;
  Setup twin = setup_.with_fresh_plugins();
  twin.map_gas(twin.choose_grid(twin_grid(setup_.gas().grid)));
  twin.start_medium();
  const Request& wanted = setup_.request();
  SpectraStage spectra(twin,
                       {.request = {.wavelengths = wanted.wavelengths, .observers = wanted.observers, .draft = true},
                        .most_passes = 2 * twin.medium().expected_passes()});
  // The solver is promised an estimate, and may refuse in it.
  spectra.estimate();
  Journal::Interlude interlude(journal);
  Journal own_journal(interlude, twin.ranks());
  Outcome outcome;
  spectra.solve(own_journal, outcome);
  return {std::move(outcome.solution),
          std::move(outcome.spectral_stokes),
          {twin.gas().grid, twin.gas().model.time, twin.gas().temperature, twin.medium().core().temperature}};
}

void StartStage::run(Journal& journal, Outcome& /*outcome*/) {
  if (SpectraStage::has_saved_temperatures(journal)) {
    return;
  }
  if (const std::optional<TwinRun::Answer>& twin = twin_->answer(journal)) {
    adopt_temperatures(setup_.medium(), twin->gas);
  }
}

}  // namespace affray

#include "stationary/error_stage.hpp"

#include <fmt/core.h>

#include "affray/log.hpp"
#include "log/console.hpp"
#include "stage/datasets.hpp"
#include "stage/journal.hpp"

namespace affray {

Estimate ErrorStage::estimate() { return {{.core_seconds = twin_cost * spectra_.core_seconds()}}; }

void ErrorStage::run(Journal& journal, Outcome& outcome) {
  const Request& request = setup_.request();
  SpectrumError error;
  journal.once(
      "twin", [&] { error = compare_with_twin(outcome, journal); }, error);
  report_error(error, outcome.solution, request.wavelengths, setup_.gas());
  outcome.result.add("spectrum/error", "erg/s/Å", scaled(std::move(error.of_observers), cgs::angstrom),
                     {request.observers.size(), request.wavelengths.size()});
  outcome.result.add("spectrum/mean_error", "erg/s/Å", scaled(std::move(error.of_mean), cgs::angstrom),
                     {request.wavelengths.size()});
}

SpectrumError ErrorStage::compare_with_twin(const Outcome& outcome, Journal& journal) const {
  const Gas& gas = setup_.gas();
  if (twin_grid(gas.grid).size() == gas.grid.size()) {
    return unknown_error(outcome.solution);
  }
  log_info("estimating the error on a coarser grid");
  try {
    return error_from_twin(outcome.solution, solve_twin(outcome.source_errors.size(), journal),
                           setup_.request().wavelengths, gas.model.gas_radius * gas.beta_per_radius());
  } catch (const std::runtime_error& failure) {
    log_info(fmt::format("the coarser grid failed: {}", failure.what()));
    return unknown_error(outcome.solution);
  }
}

Solution ErrorStage::solve_twin(std::size_t passes, Journal& journal) const {
  const LogAside aside;
  Setup twin = setup_.with_fresh_plugins();
  twin.map_gas(twin.choose_grid(twin_grid(setup_.gas().grid)));
  twin.start_medium();
  const Request& wanted = setup_.request();
  SpectraStage spectra(twin,
                       {.request = {.wavelengths = wanted.wavelengths, .observers = wanted.observers, .draft = true},
                        .most_passes = passes + passes / 2});
  // The solver is promised an estimate, and may refuse in it.
  spectra.estimate();
  Journal::Interlude interlude(journal);
  Journal own_journal(interlude, twin.ranks());
  Outcome outcome;
  spectra.solve(own_journal, outcome);
  return std::move(outcome.solution);
}

}  // namespace affray

#include "stationary/error_stage.hpp"

#include <fmt/core.h>

#include <numeric>

#include "affray/log.hpp"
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
  if (!outcome.spectral_stokes.q.empty()) {
    add_stokes_error(journal, outcome);
  }
}

void ErrorStage::add_stokes_error(Journal& journal, Outcome& outcome) const {
  const Request& request = setup_.request();
  std::vector<double> error(outcome.spectral_stokes.q.size(), NAN);
  const auto compare = [&] {
    if (const std::optional<TwinRun::Answer>& twin = twin_->answer(journal)) {
      error =
          stokes_error_from_twin(outcome.solution, outcome.spectral_stokes, twin->solution, twin->stokes,
                                 request.wavelengths, setup_.gas().model.gas_radius * setup_.gas().beta_per_radius());
    }
  };
  journal.once("stokes", compare, error);
  const std::vector<double>& light = outcome.solution.luminosity;
  log_info(fmt::format("the grid's estimated error in the polarisation is {:.2g} percentage points",
                       100 * std::reduce(error.begin(), error.end()) / std::reduce(light.begin(), light.end())));
  outcome.result.add("spectrum/stokes_error", "erg/s/Å", scaled(std::move(error), cgs::angstrom),
                     {request.observers.size(), request.wavelengths.size()});
}

SpectrumError ErrorStage::compare_with_twin(const Outcome& outcome, Journal& journal) const {
  const Gas& gas = setup_.gas();
  const std::optional<TwinRun::Answer>& twin = twin_->answer(journal);
  return twin ? error_from_twin(outcome.solution, twin->solution, setup_.request().wavelengths,
                                gas.model.gas_radius * gas.beta_per_radius())
              : unknown_error(outcome.solution);
}

}  // namespace affray

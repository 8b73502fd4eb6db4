#include "curve/refinement_stage.hpp"

#include <fmt/core.h>

#include "affray/heat_balance.hpp"
#include "affray/log.hpp"
#include "curve/stored_release.hpp"
#include "log/console.hpp"
#include "stage/datasets.hpp"
#include "stage/journal.hpp"
#include "stationary/spectra_stage.hpp"

namespace affray {
namespace {

void start_from_curve(Setup& setup, CurveEpoch epoch) {
  Extended<HeatSupply>(setup.manifest().source, setup.source()).call(&HeatSupply::take_up, std::move(epoch));
  setup.start_medium();
}

}  // namespace

Setup RefinementStage::setup_at(double time) const {
  Manifest manifest = setup_.manifest();
  manifest.opacities = {manifest.refinement->opacity};
  manifest.curve.reset();
  return setup_.with_aged_gas(std::move(manifest), evolution_.ageing().at_time(time));
}

Estimate RefinementStage::estimate() {
  const LogAside aside;
  const std::vector<double>& times = setup_.manifest().refinement->times;
  Setup setup = setup_at(times.front());
  // The light is not yet known, so that of a usual supernova stands in for it.
  constexpr double luminosity = 1e43;
  std::vector<double> release = setup.gas().density;
  release = scaled(release, luminosity / total_power(setup.gas(), release));
  start_from_curve(setup, {release, luminosity});
  Estimate estimate = SpectraStage(setup, {setup.request(), AccountChoice::always}).estimate();
  estimate.cost.bytes += setup.opacities().front()->memory_needed(setup.gas().grid.size());
  estimate.cost.core_seconds *= static_cast<double>(times.size());
  return estimate;
}

RefinedEpoch RefinementStage::solve(double time, Journal& journal) const {
  log_info(fmt::format("refining day {:g}", time / cgs::day));
  Setup setup = setup_at(time);
  const std::size_t mean = (setup.manifest().polarisation ? stokes_rows : 1) * setup.request().observers.size();
  const double luminosity = evolution_.record().light.bolometric(mean, time);
  if (!(luminosity > 0)) {
    throw InputError(setup.manifest().refinement->opacity.settings.place(),
                     fmt::format("the light curve is dark at {:g} d, so there is nothing to refine", time / cgs::day));
  }
  const std::vector<double> release = stored_release(evolution_, setup.gas(), setup.depth());
  const double supplied =
      total_power(setup.gas(), release) + total_power(setup.gas(), setup.heatings().deposit(setup.gas()).power);
  start_from_curve(setup, {release, luminosity});

  SpectraStage spectra(setup, {setup.request(), AccountChoice::always});
  // The solver is promised an estimate.
  spectra.estimate();
  Journal::Interlude interlude(journal);
  Journal own_journal(interlude, setup.ranks());
  Outcome outcome;
  spectra.solve(own_journal, outcome);

  RefinedEpoch epoch{.converged = outcome.converged, .scalars = std::move(outcome.budget)};
  const auto per_angstrom = [](std::string name, std::vector<double> values) {
    return RefinedEpoch::Row{std::move(name), "erg/s/Å", scaled(std::move(values), cgs::angstrom)};
  };
  epoch.of_observers = {per_angstrom("spectra", outcome.solution.luminosity)};
  if (setup.manifest().polarisation) {
    epoch.of_observers.push_back(per_angstrom("stokes_q", outcome.spectral_stokes.q));
    epoch.of_observers.push_back(per_angstrom("stokes_u", outcome.spectral_stokes.u));
  }
  epoch.curves = {per_angstrom("mean_spectra", outcome.solution.mean_luminosity),
                  {"temperature", "K", setup.gas().temperature},
                  {"release", "erg/s/cm3", release}};
  for (NodeField& field : setup.opacities().front()->describe(setup.gas())) {
    epoch.curves.push_back({field.name, field.unit, std::move(field.values)});
  }
  epoch.scalars.push_back({"heating_scale", "", setup.source().heating_power().value_or(supplied) / supplied});
  epoch.scalars.push_back({"passes", "", static_cast<double>(outcome.source_errors.size())});
  return epoch;
}

void RefinementStage::run(Journal& journal, Outcome& outcome) {
  const std::vector<double>& times = setup_.manifest().refinement->times;
  std::vector<RefinedEpoch> epochs(times.size());
  for (std::size_t index = 0; index < times.size(); ++index) {
    journal.once(
        std::to_string(index), [&] { epochs[index] = solve(times[index], journal); }, epochs[index]);
    outcome.converged &= epochs[index].converged;
  }
  outcome.result.add("refined/time", "d", scaled(times, 1 / cgs::day), {times.size()});
  add_refined_epochs(outcome.result, epochs, setup_.request().observers.size());
}

}  // namespace affray

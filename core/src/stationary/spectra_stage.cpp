#include "stationary/spectra_stage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "energy/energy_account.hpp"
#include "medium/bolometric.hpp"
#include "stage/journal.hpp"
#include "stationary/passes.hpp"
#include "stationary/spectra_datasets.hpp"

namespace affray {
namespace {

Request draft_request(const std::vector<double>& wavelengths) {
  return {.wavelengths = wavelengths, .radiation_field = true, .draft = true};
}

std::string name_of_iterated(const Setup& setup) {
  const Manifest& manifest = setup.manifest();
  if (setup.medium().responsive_opacity() == nullptr) {
    return manifest.source.name();
  }
  return manifest.opacities.front().name() + (setup.source().needs_radiation() ? " and " + manifest.source.name() : "");
}

std::string save_medium(const Setup& setup) {
  return pack(setup.gas().temperature, setup.medium().core().temperature, setup.source().save().value_or(""));
}

void restore_medium(const Setup& setup, std::string state, bool with_source) {
  std::vector<double> temperatures;
  double core_temperature = 0;
  std::string source;
  unpack(std::move(state), temperatures, core_temperature, source);
  setup.medium().restore(std::move(temperatures), core_temperature);
  if (with_source) {
    setup.source().restore(source);
  }
}

}  // namespace

Estimate SpectraStage::estimate() {
  Estimate estimate;
  const Light light = light_of(setup_);
  // A solver may choose its method at the first estimate, so that is the one that it may refuse.
  const Cost polarised = light == Light::polarised ? cost_of_passes(setup_, task_.request, 1, light) : Cost{};
  if (setup_.medium().needs_radiation()) {
    const std::vector<double> everywhere = BolometricGrid().wavelengths(setup_.medium());
    estimate.passes = setup_.medium().expected_passes();
    // The first accurate pass of many seldom finds the drafts' answer in balance.
    const std::size_t accurate = estimate.passes > 3 ? 2 : 1;
    const Cost drafts = cost_of_passes(setup_, draft_request(everywhere), estimate.passes - accurate);
    estimate.cost = in_turn(
        drafts,
        cost_of_passes(setup_, EnergyAccount::request_for(request_in_iteration(), setup_.gas(), everywhere), accurate));
    estimate.cost = in_turn(estimate.cost, polarised);
  } else {
    account_plan_ = plan_account(task_.account, setup_.medium(), task_.request, [&](const Request& request) {
      return cost_of_passes(setup_, request, 1, request.observers.empty() ? Light::unpolarised : light);
    });
    estimate.cost = account_plan_.cost;
  }
  estimate.cost = cost_per_rank(setup_, estimate.cost);
  if (const ResponsiveOpacity* opacity = setup_.medium().responsive_opacity()) {
    const Cost own = opacity->cost_of_pass();
    estimate.cost.bytes += own.bytes;
    estimate.cost.saved_bytes += own.saved_bytes;
    estimate.cost.core_seconds += static_cast<double>(estimate.passes) * own.core_seconds;
  }
  core_seconds_ = estimate.cost.core_seconds;
  return estimate;
}

bool SpectraStage::has_saved_temperatures(const Journal& journal) { return journal.holds("medium"); }

void SpectraStage::run(Journal& journal, Outcome& outcome) {
  solve(journal, outcome);
  add_spectra(outcome, setup_);
}

void SpectraStage::solve(Journal& journal, Outcome& outcome) {
  if (!setup_.medium().needs_radiation() || !settle_source(journal, outcome)) {
    solve_once(journal, outcome);
  }
  if (light_of(setup_) == Light::polarised) {
    outcome.spectral_stokes = split_off_stokes(outcome.solution.luminosity);
    outcome.image_stokes = split_off_stokes(outcome.solution.images);
  }
  outcome.converged =
      outcome.converged && outcome.solution.converged && EnergyAccount::finds_heat_radiated(outcome.budget);
  outcome.budget.push_back({"emergent_luminosity", "erg/s",
                            integrate_spectrum(task_.request.wavelengths, outcome.solution.mean_luminosity)});
  if (const std::optional<double> heating = setup_.source().heating_power()) {
    outcome.budget.push_back({"heating", "erg/s", *heating});
  }
}

bool SpectraStage::settle_source(Journal& journal, Outcome& outcome) {
  if (std::optional<std::string> saved = journal.take("medium")) {
    // Another scheme leaves its temperatures, but nothing else that the source function could read.
    restore_medium(setup_, std::move(*saved), !journal.has_other_scheme());
    if (journal.has_other_scheme() && journal.has_finished_steps()) {
      log_info("the checkpoint is from another version, so the passes go on from its temperatures");
      journal.forget_finished_steps();
    }
  }
  journal.keep("medium", [this] { return save_medium(setup_); });
  if (ResponsiveOpacity* opacity = setup_.medium().responsive_opacity()) {
    if (const std::optional<std::string> saved = journal.take("opacity"); saved && !journal.has_other_scheme()) {
      opacity->restore(*saved);
    }
    journal.keep("opacity", [opacity] { return opacity->save(); });
  }
  bool answered = false;
  journal.once(
      "iteration", [&] { answered = iterate_source(journal, outcome); }, answered, outcome.solution, outcome.converged,
      outcome.source_errors, outcome.budget, account_plan_.wavelengths, account_plan_.own_pass);
  return answered;
}

bool SpectraStage::iterate_source(Journal& journal, Outcome& outcome) {
  SummedMedium& medium = setup_.medium();
  BolometricGrid grid;
  Revision revision{.settled = false};
  if (std::optional<std::string> saved = journal.take("passes")) {
    unpack(std::move(*saved), grid, revision.accurate, outcome.source_errors);
  }
  std::string before_pass = pack(grid, revision.accurate, outcome.source_errors);
  const Journal::Entry entry(journal, "passes", [&] { return before_pass; });
  while (!revision.settled && outcome.source_errors.size() < task_.most_passes) {
    const std::vector<double> everywhere = grid.wavelengths(medium);
    // An accurate pass may be the last, so it also answers the request.
    std::optional<EnergyAccount> account;
    if (revision.accurate) {
      outcome.solution = accounted_pass(account.emplace(medium, everywhere, true), request_in_iteration(),
                                        Light::unpolarised, journal);
    }
    const std::vector<double> light =
        account ? account->light() : solve_pass(setup_, medium, draft_request(everywhere), journal).mean_luminosity;
    const double luminosity = integrate_spectrum(everywhere, light);
    grid.widen_for(everywhere, light);

    const SummedMedium::Revised revised = medium.revise(luminosity);
    revision = revised.revision;
    outcome.converged = revision.settled && revision.converged;
    outcome.source_errors.push_back(revision.error);
    log_info(fmt::format("pass {} ({}, {:.0f} to {:.0f} A): {:.4g} erg/s emerge; the error of {} is {:.3g}",
                         outcome.source_errors.size(), account ? "accurate" : "draft",
                         everywhere.front() / cgs::angstrom, everywhere.back() / cgs::angstrom, luminosity,
                         name_of_iterated(setup_), revision.error));
    if (revision.settled && account && !revised.changed) {
      close(*account, outcome);
      return light_of(setup_) == Light::unpolarised;
    }
    before_pass = pack(grid, revision.accurate, outcome.source_errors);
    if (!revision.settled && setup_.ranks().any(journal.due())) {
      journal.save({});
    }
  }
  if (task_.account != AccountChoice::never) {
    account_plan_.wavelengths = grid.wavelengths(medium);
  }
  return false;
}

// Temperatures hardly depend on the polarisation, which therefore gets one pass of its own at the end.
Request SpectraStage::request_in_iteration() const {
  return light_of(setup_) == Light::polarised ? Request{.draft = task_.request.draft} : task_.request;
}

void SpectraStage::solve_once(Journal& journal, Outcome& outcome) {
  if (account_plan_.wavelengths.empty() || account_plan_.own_pass) {
    journal.once(
        "pass",
        [&] { outcome.solution = solve_pass(setup_, setup_.medium(), task_.request, journal, light_of(setup_)); },
        outcome.solution);
  }
  if (account_plan_.wavelengths.empty()) {
    if (task_.account == AccountChoice::automatic) {
      log_info("an energy account would slow this run; 'energy_account: always' keeps one");
    }
    return;
  }
  const auto keep_account = [&] {
    EnergyAccount account(setup_.medium(), account_plan_.wavelengths, false);
    if (account_plan_.own_pass) {
      accounted_pass(account, {}, Light::unpolarised, journal);
    } else {
      outcome.solution = accounted_pass(account, task_.request, light_of(setup_), journal);
    }
    close(account, outcome);
  };
  journal.once("account", keep_account, outcome.solution, outcome.budget);
}

Solution SpectraStage::accounted_pass(EnergyAccount& account, const Request& wanted, Light light,
                                      Journal& journal) const {
  if (std::optional<std::string> saved = journal.take("account")) {
    account.medium().restore(std::move(*saved));
  }
  const Journal::Entry entry(journal, "account", [&] { return account.medium().save(); });
  return account.receive(solve_pass(setup_, account.medium(), account.request_for(wanted), journal, light), wanted);
}

void SpectraStage::close(const EnergyAccount& account, Outcome& outcome) const {
  if (task_.account != AccountChoice::never) {
    std::ranges::move(account.close(setup_.source().heating_power(), setup_.depth()),
                      std::back_inserter(outcome.budget));
  }
}

}  // namespace affray

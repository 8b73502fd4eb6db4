#include "run/synthesis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "energy/energy_account.hpp"
#include "grid/depth_scale.hpp"
#include "grid/gas_mapping.hpp"
#include "log/console.hpp"
#include "plugin/checked.hpp"
#include "run/bolometric.hpp"
#include "run/field_recorder.hpp"
#include "run/heatings.hpp"
#include "run/journal.hpp"
#include "run/mass_budget.hpp"
#include "run/memory_plan.hpp"
#include "run/request.hpp"
#include "run/saved_grid.hpp"
#include "run/summed_medium.hpp"

namespace affray {
namespace {

Request draft_request(const std::vector<double>& wavelengths) {
  return {.wavelengths = wavelengths, .radiation_field = true, .draft = true};
}

bool is_radial(const Grid& grid) { return grid.size() == grid.axes[0].size(); }

std::string describe_grid(const Grid& grid, const ModelInfo& model) {
  const double v_max = grid.axes[0].edges.back() / model.time / cgs::kilometre;
  return fmt::format("a {} grid of {} x {} x {} nodes{}",
                     grid.coordinates == Coordinates::cartesian ? "Cartesian" : "spherical", grid.axes[0].size(),
                     grid.axes[1].size(), grid.axes[2].size(),
                     v_max > 0 ? fmt::format(", out to {:.0f} km/s", v_max) : "");
}

Manifest for_spectra_alone(Manifest manifest) {
  manifest.energy_account = AccountChoice::never;
  manifest.shares.reset();
  manifest.radiation_field = false;
  return manifest;
}

}  // namespace

Synthesis::Synthesis(Manifest manifest, const Ranks& ranks)
    : manifest_(std::move(manifest)),
      ranks_(ranks),
      geometry_(create_checked_geometry(manifest_.geometry)),
      solver_(create_checked_solver(manifest_.solver)),
      source_(create_checked_source(manifest_.source)),
      model_(create_checked_model(manifest_.model)),
      request_(make_request(manifest_, model_->info())) {
  create_opacities();
  create_depth_scale();
  const Grid proposed = proposed_grid();
  Grid grid = choose_grid(proposed);
  has_twin_ = !is_radial(grid) || grid.axes[0].nodes == proposed.axes[0].nodes;
  map_gas(std::move(grid));
}

Synthesis::Synthesis(const Synthesis& run, std::size_t passes)
    : manifest_(for_spectra_alone(run.manifest_)),
      ranks_(run.ranks_),
      solver_(create_checked_solver(manifest_.solver)),
      source_(create_checked_source(manifest_.source)),
      model_(run.model_),
      depth_(run.depth_),
      request_{.wavelengths = run.request_.wavelengths, .observers = run.request_.observers},
      most_passes_(passes + passes / 2),
      is_twin_(true) {
  create_opacities();
  Gas gas = map_onto_grid(*model_, choose_grid(twin_grid(run.gas().grid)));
  Heatings(manifest_, *source_, model_->info()).heat_source(gas);
  medium_ =
      std::make_unique<SummedMedium>(std::move(gas), manifest_.inner_boundary, opacity_terms(), *source_, *depth_);
  // The solver is promised this call, and may refuse in it.
  solver_->estimate(*medium_, source_->needs_radiation() ? draft_request(request_.wavelengths) : request_);
}

Synthesis::~Synthesis() = default;

const Gas& Synthesis::gas() const { return medium_->gas(); }
Medium& Synthesis::medium() { return *medium_; }

void Synthesis::create_opacities() {
  for (const PluginChoice& choice : manifest_.opacities) {
    opacities_.push_back(create_checked_opacity(choice));
    opacities_.back()->attach(model_->info());
  }
}

void Synthesis::create_depth_scale() {
  const std::vector<Opacity*> terms = opacity_terms();
  depth_ = make_depth_scale(*model_, {terms.begin(), terms.end()});
}

void Synthesis::map_gas(Grid grid) {
  const Heatings heatings(manifest_, *source_, model_->info());
  manifest_.heatings = heatings.choices();
  MemoryPlan memory(manifest_);
  memory.add_gas(grid, model_->info(), opacity_terms());
  log_info(fmt::format("mapping {} onto {}", manifest_.model.name(), describe_grid(grid, model_->info())));
  Gas gas = map_onto_grid(*model_, std::move(grid));
  mass_budget_ = account_for_mass(gas);
  heatings.heat_source(gas);
  medium_ =
      std::make_unique<SummedMedium>(std::move(gas), manifest_.inner_boundary, opacity_terms(), *source_, *depth_);
  require_core_temperature(manifest_, medium_->core());
  estimate(memory);
}

void Synthesis::return_to_saved_grid(Journal& journal) {
  std::optional<Grid> grid;
  if (std::optional<std::string> saved = journal.take("grid")) {
    grid = unpack_grid(std::move(*saved));
  } else if (const auto proposed = first_schemes_proposal(manifest_, model_->info());
             proposed && journal.has_other_scheme()) {
    grid = choose_grid(*proposed);
  }
  if (grid && pack_grid(*grid) != pack_grid(gas().grid)) {
    log_info("the checkpoint has another grid, which this run keeps");
    medium_.reset();
    opacities_.clear();
    solver_ = create_checked_solver(manifest_.solver);
    source_ = create_checked_source(manifest_.source);
    create_opacities();
    create_depth_scale();
    map_gas(std::move(*grid));
  }
}

std::vector<Opacity*> Synthesis::opacity_terms() const {
  std::vector<Opacity*> terms(opacities_.size());
  std::ranges::transform(opacities_, terms.begin(), &std::unique_ptr<Opacity>::get);
  return terms;
}

Grid Synthesis::proposed_grid() const { return geometry_->lay_out(model_->info(), *depth_); }

Grid Synthesis::choose_grid(const Grid& proposed) const { return solver_->choose_grid(*model_, *depth_, proposed); }

void Synthesis::estimate(MemoryPlan& memory) {
  const auto cost_of = [&](const Request& request) { return solver_->estimate(*medium_, request); };
  Cost cost;
  std::size_t passes = 1;
  const auto add_passes = [&](std::size_t count, const Request& request) {
    const Cost each = cost_of(request);
    cost = {std::max(cost.bytes, each.bytes), cost.core_seconds + static_cast<double>(count) * each.core_seconds,
            std::max(cost.saved_bytes, each.saved_bytes)};
  };
  if (source_->needs_radiation()) {
    const std::vector<double> everywhere = BolometricGrid().wavelengths(*medium_);
    passes = std::max<std::size_t>(source_->expected_passes(), 1);
    // The first accurate pass of many seldom finds the drafts' answer in balance.
    const std::size_t accurate = passes > 3 ? 2 : 1;
    add_passes(passes - accurate, draft_request(everywhere));
    add_passes(accurate, EnergyAccount::request_for(request_, gas(), everywhere));
  } else {
    account_plan_ = plan_account(manifest_.energy_account, *medium_, request_, cost_of);
    cost = account_plan_.cost;
  }
  cost.core_seconds *= has_twin_ ? 1 + twin_cost : 1;
  if (manifest_.shares) {
    add_passes(LightShares(*manifest_.shares, opacity_terms()).passes(*medium_),
               LightShares::request_for(*manifest_.shares, request_));
  }
  if (manifest_.radiation_field) {
    add_passes(1, FieldRecorder::request_for(request_));
  }
  // The choices above are those of a rank alone, so that the answer does not depend on the number of ranks.
  if (ranks_.count() > 1) {
    Request shared = request_;
    shared.ranks = &ranks_;
    const Cost whole = cost_of(request_);
    const Cost part = cost_of(shared);
    cost = {cost.bytes * (part.bytes + 1) / (whole.bytes + 1),
            cost.core_seconds * (part.core_seconds + 1e-9) / (whole.core_seconds + 1e-9), cost.saved_bytes};
  }
  memory.add_solver(cost.bytes);
  // The file is built in memory and copied out once.
  forecast_ = {memory.peak(), memory.limit(), cost.core_seconds, passes, 2 * cost.saved_bytes};
}

Solution Synthesis::pass(Medium& medium, Request request, Journal& journal) {
  request.ranks = &ranks_;
  request.draft = request.draft || is_twin_;
  // A source function that cannot save its sums allows no checkpoint within its passes.
  if (!request.radiation_field || !source_->needs_radiation() || source_->save()) {
    request.checkpoints = &journal;
  }
  return solver_->solve(medium, request);
}

Solution Synthesis::accounted_pass(EnergyAccount& account, const Request& wanted, Journal& journal) {
  if (std::optional<std::string> saved = journal.take("account")) {
    account.medium().restore(std::move(*saved));
  }
  const Journal::Entry entry(journal, "account", [&] { return account.medium().save(); });
  return account.receive(pass(account.medium(), account.request_for(wanted), journal), wanted);
}

void Synthesis::close(const EnergyAccount& account, Outcome& outcome) const {
  if (manifest_.energy_account != AccountChoice::never) {
    std::ranges::move(account.close(source_->heating_power(), *depth_), std::back_inserter(outcome.budget));
  }
}

bool Synthesis::iterate_source(Outcome& outcome, Journal& journal) {
  BolometricGrid grid;
  Revision revision{.settled = false};
  if (std::optional<std::string> saved = journal.take("passes")) {
    unpack(std::move(*saved), grid, revision.accurate, outcome.source_errors);
  }
  std::string before_pass = pack(grid, revision.accurate, outcome.source_errors);
  const Journal::Entry entry(journal, "passes", [&] { return before_pass; });
  while (!revision.settled && outcome.source_errors.size() < most_passes_) {
    const std::vector<double> everywhere = grid.wavelengths(*medium_);
    // An accurate pass may be the last, so it also answers the manifest's request.
    std::optional<EnergyAccount> account;
    if (revision.accurate) {
      outcome.solution = accounted_pass(account.emplace(*medium_, everywhere, true), request_, journal);
    }
    const std::vector<double> light =
        account ? account->light() : pass(*medium_, draft_request(everywhere), journal).mean_luminosity;
    const double luminosity = integrate_spectrum(everywhere, light);
    grid.widen_for(everywhere, light);

    const SummedMedium::Revised revised = medium_->revise(luminosity);
    revision = revised.revision;
    outcome.converged = revision.settled && revision.converged;
    outcome.source_errors.push_back(revision.error);
    log_info(fmt::format("pass {} ({}, {:.0f} to {:.0f} A): {:.4g} erg/s emerge; the error of {} is {:.3g}",
                         outcome.source_errors.size(), account ? "accurate" : "draft",
                         everywhere.front() / cgs::angstrom, everywhere.back() / cgs::angstrom, luminosity,
                         manifest_.source.name(), revision.error));
    if (revision.settled && account && !revised.changed_temperatures) {
      close(*account, outcome);
      return true;
    }
    before_pass = pack(grid, revision.accurate, outcome.source_errors);
    if (!revision.settled && ranks_.any(journal.due())) {
      journal.save({});
    }
  }
  account_plan_ = {};
  if (manifest_.energy_account != AccountChoice::never) {
    account_plan_.wavelengths = grid.wavelengths(*medium_);
  }
  return false;
}

void Synthesis::solve_once(Outcome& outcome, Journal& journal) {
  if (account_plan_.wavelengths.empty() || account_plan_.own_pass) {
    journal.once([&] { outcome.solution = pass(*medium_, request_, journal); }, outcome.solution);
  }
  if (account_plan_.wavelengths.empty()) {
    if (manifest_.energy_account == AccountChoice::automatic) {
      log_info("an energy account would slow this run; 'energy_account: always' keeps one");
    }
    return;
  }
  const auto keep_account = [&] {
    EnergyAccount account(*medium_, account_plan_.wavelengths, false);
    if (account_plan_.own_pass) {
      accounted_pass(account, {}, journal);
    } else {
      outcome.solution = accounted_pass(account, request_, journal);
    }
    close(account, outcome);
  };
  journal.once(keep_account, outcome.solution, outcome.budget);
}

void Synthesis::record_field(Outcome& outcome) {
  FieldRecorder recorder(*medium_, request_.wavelengths);
  // The field is too large for a checkpoint.
  Journal unsaved(Checkpoints::none(), ranks_);
  outcome.converged &= pass(recorder, FieldRecorder::request_for(request_), unsaved).converged;
  outcome.radiation_field = recorder.take();
}

SpectrumError Synthesis::estimate_error(const Outcome& outcome, Journal& journal) const {
  if (twin_grid(gas().grid).size() == gas().grid.size()) {
    return unknown_error(outcome.solution);
  }
  log_info("estimating the error on a coarser grid");
  try {
    const LogAside aside;
    Synthesis twin(*this, outcome.source_errors.size());
    Journal::Interlude interlude(journal);
    return error_from_twin(outcome.solution, twin.solve(interlude).solution, request_.wavelengths,
                           gas().model.gas_radius * gas().beta_per_radius());
  } catch (const std::runtime_error& failure) {
    log_info(fmt::format("the coarser grid failed: {}", failure.what()));
    return unknown_error(outcome.solution);
  }
}

std::string Synthesis::save_medium() const {
  return pack(gas().temperature, medium_->core().temperature, source_->save().value_or(""));
}

void Synthesis::restore_medium(std::string state, bool with_source) {
  std::vector<double> temperatures;
  double core_temperature = 0;
  std::string source;
  unpack(std::move(state), temperatures, core_temperature, source);
  medium_->restore(std::move(temperatures), core_temperature);
  if (with_source) {
    source_->restore(source);
  }
}

Outcome Synthesis::solve(Checkpoints& checkpoints, Error error) {
  Journal journal(checkpoints, ranks_);
  return_to_saved_grid(journal);
  const Journal::Entry grid_entry(journal, "grid", [this] { return pack_grid(gas().grid); });
  Outcome outcome{.budget = mass_budget_};
  std::optional<Journal::Entry> entry;
  bool answered = false;
  if (source_->needs_radiation()) {
    if (std::optional<std::string> saved = journal.take("medium")) {
      // Another scheme's unfinished iteration leaves its temperatures, but not the sums of half a pass.
      restore_medium(std::move(*saved), !journal.has_other_scheme() || journal.has_finished_steps());
    }
    entry.emplace(journal, "medium", [this] { return save_medium(); });
    journal.once([&] { answered = iterate_source(outcome, journal); }, answered, outcome.solution, outcome.converged,
                 outcome.source_errors, outcome.budget, account_plan_.wavelengths, account_plan_.own_pass);
  }
  if (!answered) {
    solve_once(outcome, journal);
  }
  outcome.converged =
      outcome.converged && outcome.solution.converged && EnergyAccount::finds_heat_radiated(outcome.budget);
  outcome.budget.push_back(
      {"emergent_luminosity", "erg/s", integrate_spectrum(request_.wavelengths, outcome.solution.mean_luminosity)});
  if (const std::optional<double> heating = source_->heating_power()) {
    outcome.budget.push_back({"heating", "erg/s", *heating});
  }
  if (manifest_.shares) {
    const auto solve_share = [&](Medium& medium, const Request& request) {
      Solution solution;
      journal.once([&] { solution = pass(medium, request, journal); }, solution);
      return solution;
    };
    outcome.shares = LightShares(*manifest_.shares, opacity_terms()).find(*medium_, *depth_, request_, solve_share);
  }
  if (has_twin_ && error == Error::estimated) {
    SpectrumError& estimate = outcome.error.emplace();
    journal.once([&] { estimate = estimate_error(outcome, journal); }, estimate);
    report_error(estimate, outcome.solution, request_.wavelengths, gas());
  }
  if (manifest_.radiation_field) {
    record_field(outcome);
  }
  if (is_twin_) {
    return outcome;
  }
  outcome.fields = source_->describe(gas());
  for (const auto& term : opacities_) {
    std::ranges::move(term->describe(gas()), std::back_inserter(outcome.fields));
  }
  return outcome;
}

}  // namespace affray

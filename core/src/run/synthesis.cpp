#include "run/synthesis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "grid/depth_scale.hpp"
#include "grid/gas_mapping.hpp"
#include "plugin/checked.hpp"
#include "plugin/value_checks.hpp"
#include "run/bolometric.hpp"
#include "run/mass_budget.hpp"
#include "run/memory_plan.hpp"
#include "run/request.hpp"
#include "run/summed_medium.hpp"

namespace affray {
namespace {

/// A source function sets its own limit; this one stops a plugin that never settles.
constexpr std::size_t most_passes = 1000;

}  // namespace

Synthesis::Synthesis(Manifest manifest)
    : manifest_(std::move(manifest)),
      geometry_(manifest_.geometry.create<Geometry>()),
      solver_(manifest_.solver.create<TransferSolver>()),
      source_(create_checked_source(manifest_.source)),
      model_(create_checked_model(manifest_.model)),
      request_(make_request(manifest_, model_->info())) {
  for (const PluginChoice& choice : manifest_.opacities) {
    opacities_.push_back(create_checked_opacity(choice));
    opacities_.back()->attach(model_->info());
  }
  const std::vector<Opacity*> terms = opacity_terms();
  depth_ = make_depth_scale(*model_, {terms.begin(), terms.end()});
  MemoryPlan memory(manifest_);
  Grid grid = choose_grid();
  memory.add_gas(grid, model_->info(), terms);

  log_info(fmt::format("mapping {} onto a {} grid of {} x {} x {} nodes", manifest_.model.name(),
                       grid.coordinates == Coordinates::cartesian ? "Cartesian" : "spherical", grid.axes[0].size(),
                       grid.axes[1].size(), grid.axes[2].size()));
  Gas gas = map_onto_grid(*model_, std::move(grid));
  mass_budget_ = account_for_mass(gas);
  medium_ = std::make_unique<SummedMedium>(std::move(gas), manifest_.inner_boundary, terms, *source_, *depth_);
  require_core_temperature(manifest_, medium_->core());
  estimate(memory);
}

Synthesis::~Synthesis() = default;

const Gas& Synthesis::gas() const { return medium_->gas(); }
Medium& Synthesis::medium() { return *medium_; }

std::vector<Opacity*> Synthesis::opacity_terms() const {
  std::vector<Opacity*> terms(opacities_.size());
  std::ranges::transform(opacities_, terms.begin(), &std::unique_ptr<Opacity>::get);
  return terms;
}

Grid Synthesis::choose_grid() const {
  const Grid proposed = blaming(manifest_.geometry.name(), [&] { return geometry_->lay_out(model_->info(), *depth_); });
  require_valid(proposed, manifest_.geometry.name());
  Grid chosen = blaming(manifest_.solver.name(), [&] { return solver_->choose_grid(*model_, *depth_, proposed); });
  require_valid(chosen, manifest_.solver.name());
  return chosen;
}

void Synthesis::estimate(MemoryPlan& memory) {
  const auto cost_of = [&](const Request& request) {
    const Cost cost = blaming(manifest_.solver.name(), [&] { return solver_->estimate(*medium_, request); });
    require_physical(cost.bytes, manifest_.solver.name(), "the memory needed");
    require_physical(cost.core_seconds, manifest_.solver.name(), "the time needed");
    return cost;
  };
  if (!source_->needs_radiation()) {
    const Cost cost = cost_of(request_);
    memory.add_solver(cost.bytes);
    forecast_ = {memory.peak(), memory.limit(), cost.core_seconds};
    return;
  }
  const std::vector<double> everywhere = BolometricGrid().wavelengths(*medium_);
  const Cost draft = cost_of(radiation_request(everywhere, false));
  const Cost last = cost_of(radiation_request(everywhere, true));
  memory.add_solver(std::max(draft.bytes, last.bytes));
  const std::size_t passes = std::max<std::size_t>(source_->expected_passes(), 1);
  forecast_ = {memory.peak(), memory.limit(), static_cast<double>(passes - 1) * draft.core_seconds + last.core_seconds,
               passes};
}

Request Synthesis::radiation_request(const std::vector<double>& wavelengths, bool accurate) const {
  Request request = with_wavelengths(accurate ? request_ : Request{.draft = true}, wavelengths);
  request.radiation_field = true;
  return request;
}

Solution Synthesis::pass(const Request& request) {
  Solution solution = blaming(manifest_.solver.name(), [&] { return solver_->solve(*medium_, request); });
  require_valid(solution, request, manifest_.solver.name());
  return solution;
}

bool Synthesis::settle_source(Outcome& outcome) {
  BolometricGrid grid;
  Revision revision;
  outcome.converged = false;
  for (std::size_t number = 1; number <= most_passes; ++number) {
    const bool accurate = revision.accurate;
    const std::vector<double> everywhere = grid.wavelengths(*medium_);
    const Request request = radiation_request(everywhere, accurate);
    Solution solution = pass(request);
    const std::vector<double> light =
        at_wavelengths({.mean_luminosity = solution.mean_luminosity}, request.wavelengths, everywhere).mean_luminosity;
    const double luminosity = integrate_spectrum(everywhere, light);
    grid.widen_for(everywhere, light);

    const auto [revised, changed] = medium_->revise(luminosity);
    revision = revised;
    outcome.source_errors.push_back(revision.error);
    log_info(fmt::format("pass {} ({}, {:.0f} to {:.0f} A): {:.4g} erg/s emerge; the error of {} is {:.3g}", number,
                         accurate ? "accurate" : "draft", everywhere.front() / cgs::angstrom,
                         everywhere.back() / cgs::angstrom, luminosity, manifest_.source.name(), revision.error));
    if (revision.settled) {
      outcome.converged = revision.converged && solution.converged;
      if (!accurate || changed) {
        return false;
      }
      outcome.solution = at_wavelengths(std::move(solution), request.wavelengths, request_.wavelengths);
      return true;
    }
  }
  return false;
}

Outcome Synthesis::solve() {
  Outcome outcome{.budget = mass_budget_};
  if (!source_->needs_radiation() || !settle_source(outcome)) {
    outcome.solution = pass(request_);
  }
  outcome.converged = outcome.converged && outcome.solution.converged;
  outcome.budget.push_back(
      {"emergent_luminosity", "erg/s", integrate_spectrum(request_.wavelengths, outcome.solution.mean_luminosity)});
  if (const std::optional<double> heating = source_->heating_power()) {
    outcome.budget.push_back({"heating", "erg/s", *heating});
  }
  outcome.fields = source_->describe(gas());
  for (const auto& term : opacities_) {
    std::ranges::move(term->describe(gas()), std::back_inserter(outcome.fields));
  }
  return outcome;
}

}  // namespace affray

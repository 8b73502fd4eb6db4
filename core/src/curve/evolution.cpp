#include "curve/evolution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "affray/archive.hpp"
#include "affray/log.hpp"
#include "curve/window.hpp"
#include "plugin/value_checks.hpp"

namespace affray {
namespace {

std::string piece_name(std::int64_t diagonal) { return fmt::format("diagonal/{}", diagonal); }

double inner_product(std::span<const double> first, std::span<const double> second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

}  // namespace

Evolution::Evolution(Setup& setup)
    : setup_(setup),
      choice_(*setup.manifest().curve),
      solver_(setup.manifest().solver, setup.solver()),
      polarising_solver_(setup.manifest().solver, setup.solver()),
      history_(Extended<EvolvingSource>(setup.manifest().source, setup.source()).call(&EvolvingSource::follow)),
      ageing_(setup.gas()),
      medium_(setup.manifest(), setup.gas().grid.size(), *history_),
      heatings_(setup.manifest(), setup.source(), ageing_.model()),
      step_(first_step()),
      record_{{sizes(), step_.stride, std::isinf(medium_.resolution()), curves()},
              empty_record(),
              empty_record(),
              empty_record()} {
  heatings_.heat_source(medium_.gas());
  const double start = middle_of(step_.number) * std::exp(-sizes().step() / 2);
  starting_energy_ = trapped_energy(choice_, setup.gas(), ageing_, heatings_, start);
  if (std::ranges::max(starting_energy_) == 0) {
    Gas last = ageing_.at_proper_time(choice_.times.back());
    if (std::ranges::max(heating_of(last, ageing_, heatings_)) == 0) {
      throw InputError(choice_.times_place,
                       "nothing heats the gas, so it has no light curve; give it 56Ni, a 'heating', or its own "
                       "temperatures with 'light_curve: {starting_energy: model}'");
    }
  }
  for (double& energy : starting_energy_) {
    energy *= std::exp(-2 * sizes().step());
  }
  follow(&ThermalHistory::start, medium_.gas(), starting_energy_);
  begin_step();
}

TimeStep Evolution::first_step() {
  const double wanted = choice_.step.value_or(solver_.call(&EvolvingSolver::usual_step));
  const double start = starting_time(setup_, ageing_, heatings_, wanted);
  // The solver needs to know of the opacities only their resolution, so any temperature will do.
  medium_.move_to(ageing_.at_proper_time(start), StepMedium::Past::forgotten);
  std::ranges::fill(medium_.now().gas().temperature, 1e4);
  medium_.now().prepare();
  TimeStep step{solver_.call(&EvolvingSolver::divide, medium_, wanted)};
  if (!(step.sizes.step() > 0 && step.sizes.step() < 1 && step.sizes.sample_spacing > 0)) {
    throw PluginError(solver_.plugin(), fmt::format("returned {} as its time step", step.sizes.step()));
  }
  step.number = static_cast<std::int64_t>(std::floor(std::log(start) / step.sizes.step()));
  step.stride = diagonal_stride(step.sizes, std::isinf(medium_.resolution()));
  return step;
}

std::size_t Evolution::curves() const {
  return (setup_.manifest().polarisation ? stokes_rows : 1) * setup_.request().observers.size() + 1;
}

double Evolution::middle_of(std::int64_t step) const {
  return std::exp((static_cast<double>(step) + 0.5) * sizes().step());
}

bool Evolution::is_finished() const {
  // A refinement differentiates a cubic through the steps, so it needs some beyond its last time.
  const std::optional<RefinementChoice>& refinement = setup_.manifest().refinement;
  return record_.light.is_complete_until(choice_.times.back()) &&
         (!refinement || middle_of(step_.number - 3) > refinement->times.back());
}

std::size_t Evolution::steps() const {
  const Gas& gas = medium_.gas();
  const double flight = std::atanh(gas.model.gas_radius * gas.beta_per_radius());
  const double remaining = (std::log(choice_.times.back() / middle_of(step_.number)) + flight) / sizes().step();
  return record_.errors.size() + static_cast<std::size_t>(std::max(remaining + (step_.stride > 1 ? 1 : 3), 0.0));
}

Cost Evolution::estimate() const {
  const std::size_t observers = setup_.request().observers.size();
  const auto cost_of = [&](std::size_t diagonals) {
    return setup_.manifest().polarisation
               ? polarising_solver_.call(&PolarisingEvolution::estimate_polarised_step, medium_, sizes(), diagonals,
                                         observers)
               : solver_.call(&EvolvingSolver::estimate_step, medium_, sizes(), diagonals, observers);
  };
  const Cost own = cost_of(step_.diagonals.size());
  require_physical(own.bytes, solver_.plugin(), "the memory needed");
  require_physical(own.core_seconds, solver_.plugin(), "the time needed");
  const Gas& gas = medium_.gas();
  const auto nodes = static_cast<double>(gas.grid.size());
  const auto count = static_cast<double>(steps());
  const auto times = static_cast<double>(choice_.times.size());
  const double samples = static_cast<double>(diagonals_.size()) * count * sizes().step() / sizes().sample_spacing;
  const double recorded = sizeof(float) * ((setup_.manifest().refinement ? 3 : 2) * nodes * count +
                                           samples * static_cast<double>(curves()));
  const double spectra = static_cast<double>(setup_.request().wavelengths.size() * curves());
  // Two snapshots of the gas and some forty numbers a node for the iteration; and the result, with its two copies.
  double working = nodes * (2 * sizeof(float) * static_cast<double>(gas.model.species.size()) + 40 * sizeof(double));
  for (const Opacity* term : setup_.opacities()) {
    working += 2 * term->memory_needed(gas.grid.size());
  }
  const double reported = 3 * times * (sizeof(double) * spectra + 2 * sizeof(float) * nodes);
  return {recorded + working + std::max(own.bytes, reported), count * own.core_seconds,
          recorded + cost_of(diagonals_.size()).saved_bytes};
}

void Evolution::begin_step() {
  medium_.move_to(ageing_.at_proper_time(middle_of(step_.number)),
                  is_first() ? StepMedium::Past::forgotten : StepMedium::Past::kept);
  Gas& gas = medium_.now().gas();
  heating_ = heating_of(gas, ageing_, heatings_);
  follow(&ThermalHistory::begin_step, gas, sizes(), heating_);
  const std::vector<double>& wavelengths = setup_.request().wavelengths;
  diagonals_ = diagonals_for(gas, step_, {wavelengths.front(), wavelengths.back()});
  const auto ranks = static_cast<std::int64_t>(setup_.ranks().count());
  step_.diagonals.clear();
  std::ranges::copy_if(diagonals_, std::back_inserter(step_.diagonals), [&](std::int64_t diagonal) {
    return setup_.ranks().owns(static_cast<std::size_t>((diagonal / step_.stride % ranks + ranks) % ranks));
  });
  has_begun_ = true;
}

void Evolution::prepare_pass() {
  const Gas& gas = medium_.gas();
  require_count(gas.temperature.size(), gas.grid.size(), setup_.manifest().source.name(), "the temperature");
  require_physical(gas.temperature, setup_.manifest().source.name(), "a temperature");
  step_.starting_dilution.resize(is_first() ? gas.grid.size() : 0);
  for (std::size_t node = 0; node < step_.starting_dilution.size(); ++node) {
    const double thermal = thermal_energy(gas.temperature[node]);
    step_.starting_dilution[node] = thermal > 0 ? static_cast<float>(starting_energy_[node] / thermal) : 0;
  }
  medium_.prepare(step_);
  ++record_.passes;
}

void Evolution::start_light() {
  if (!light_) {
    medium_.now().prepare();
    const std::vector<Vec3>& observers = setup_.request().observers;
    light_ = setup_.manifest().polarisation
                 ? polarising_solver_.call(&PolarisingEvolution::start_polarised, medium_, sizes(), observers)
                 : solver_.call(&EvolvingSolver::start, medium_, sizes(), observers);
  }
}

void Evolution::take_step() {
  start_light();
  if (!has_begun_) {
    begin_step();
  }
  Gas& gas = medium_.now().gas();
  // A source function sets its own limit; this one stops a plugin that never settles.
  constexpr std::size_t most_tries = 1000;
  Revision revision{.settled = false};
  std::size_t tries = 0;
  for (; !revision.settled && tries < most_tries; ++tries) {
    prepare_pass();
    transfer(&StoredLight::try_step, medium_, step_);
    revision = follow(&ThermalHistory::revise, gas, setup_.ranks());
    log_debug(fmt::format("try {}: the error of the temperatures is {:.3g}", tries + 1, revision.error));
  }
  prepare_pass();
  const Emergence emergence = gathered(transfer(&StoredLight::take_step, medium_, step_));
  record_.light.add(diagonals_, emergence);
  keep_account(emergence);
  record_.temperature.add(gas.temperature);
  record_.heating.add(heating_);
  const Revision ending = follow(&ThermalHistory::end_step, gas, setup_.ranks());
  if (setup_.manifest().refinement) {
    const std::vector<double> energy = follow(&ThermalHistory::light_energy);
    require_count(energy.size(), gas.grid.size(), setup_.manifest().source.name(), "the energy of the light");
    record_.energy.add(energy);
  }
  record_.errors.push_back(ending.error);
  record_.is_sound &= ending.converged;
  if (!revision.settled || !revision.converged) {
    record_.unsettled.push_back(gas.model.time);
  }
  log_debug(fmt::format("day {:.4g}: {} diagonals, {} passes, error {:.2g}, energy account {:+.2f}%",
                        gas.model.time / cgs::day, diagonals_.size(), tries + 1, record_.errors.back(),
                        100 * record_.account.imbalance()));
  ++step_.number;
  has_begun_ = false;
}

Emergence Evolution::gathered(const Emergence& own) const {
  const std::size_t each = curves() * own.samples;
  require_count(own.light.size(), step_.diagonals.size() * each, solver_.plugin(), "the emergent light");
  require_count(own.stored.size(), step_.diagonals.size(), solver_.plugin(), "the stored light");
  require_physical(own.light, solver_.plugin(), "the emergent light");
  Emergence all{own.first_sample, own.samples, std::vector<float>(diagonals_.size() * each),
                std::vector<double>(diagonals_.size())};
  for (std::size_t i = 0; i < step_.diagonals.size(); ++i) {
    const auto place = static_cast<std::size_t>((step_.diagonals[i] - diagonals_.front()) / step_.stride);
    std::copy_n(own.light.data() + i * each, each, all.light.data() + place * each);
    all.stored[place] = own.stored[i];
  }
  setup_.ranks().sum(all.light);
  setup_.ranks().sum(all.stored);
  return all;
}

void Evolution::keep_account(const Emergence& emergence) {
  TimeAccount& account = record_.account;
  const double time = medium_.gas().model.time;
  const std::vector<double> volumes = ageing_.proper_volumes(medium_.gas());
  const double before = is_first() ? time * inner_product(starting_energy_, volumes) : account.heat.back();
  double stored = 0;
  for (std::size_t i = 0; i < diagonals_.size(); ++i) {
    stored += record_.light.action_of(diagonals_[i]) * emergence.stored[i];
  }
  account.time.push_back(time * std::exp(sizes().step() / 2));
  account.heat.push_back(before + time * time * sizes().step() * inner_product(heating_, volumes));
  account.escaped.push_back(record_.light.action());
  account.stored.push_back(stored);
}

std::vector<NodeField> Evolution::describe(Gas gas) {
  light_.reset();
  medium_.move_to(std::move(gas), StepMedium::Past::forgotten);
  medium_.now().prepare();
  std::vector<NodeField> fields;
  for (const Opacity* term : medium_.now().opacities()) {
    std::ranges::move(term->describe(medium_.gas()), std::back_inserter(fields));
  }
  return fields;
}

std::string Evolution::save_shared() const {
  return pack(step_.number, record_, medium_.gas().temperature, follow(&ThermalHistory::save));
}

SavedState Evolution::save_light() const {
  SavedState pieces;
  for (const std::int64_t diagonal : step_.diagonals) {
    pieces[piece_name(diagonal)] = transfer(&StoredLight::save, diagonal);
  }
  return pieces;
}

void Evolution::restore(std::string shared, SavedState light) {
  // The solver lays its rays for the first step's gas, whichever step comes next.
  start_light();
  std::vector<double> temperatures;
  std::string history;
  unpack(std::move(shared), step_.number, record_, temperatures, history);
  if (is_finished()) {
    return;
  }
  medium_.move_to(ageing_.at_proper_time(middle_of(step_.number - 1)), StepMedium::Past::forgotten);
  medium_.now().gas().temperature = std::move(temperatures);
  medium_.now().prepare();
  follow(&ThermalHistory::restore, std::move(history));
  begin_step();
  for (const std::int64_t diagonal : step_.diagonals) {
    if (auto piece = light.extract(piece_name(diagonal))) {
      transfer(&StoredLight::restore, step_, diagonal, std::move(piece.mapped()));
    }
  }
}

}  // namespace affray

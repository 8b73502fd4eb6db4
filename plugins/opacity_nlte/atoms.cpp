#include "atoms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "affray/log.hpp"
#include "affray/toolkit/parallel.hpp"
#include "data/builtin.hpp"
#include "data/readers.hpp"
#include "ion_emitter.hpp"
#include "model_ions.hpp"

namespace affray::nlte {

Atoms::Atoms(const Settings& settings, const ModelInfo& model, double bin_width)
    : is_nebular_(settings.is("ionisation", "nebular")),
      nebular_law_{settings.number("ground_recombination"), settings.flag("shielding")},
      has_collisions_(settings.flag("collisions")),
      mixture_(model.species) {
  std::optional<std::filesystem::path> path;
  if (settings.has("atomic_data")) {
    path = settings.path("atomic_data");
  }
  const std::string source = path ? path->string() : "the built-in atomic table";
  std::vector<lte::Element> elements = lte::load_elements(path, mixture_.atomic_numbers());
  log_info(fmt::format("opacity_nlte: {} lines from {}", lte::count_lines(elements), source));
  if (!path) {
    std::ranges::for_each(elements, lte::add_builtin_forest);
    log_info(
        "that table has only the classic lines and a featureless forest, so it misses most paths of fluorescence. "
        "Set atomic_data for a full list");
  }
  coverage_ = std::make_unique<lte::Coverage>(elements, source, settings.place("atomic_data"));
  stages_ = std::make_unique<lte::IonisationStages>(elements);
  ions_ = make_model_ions(elements, *stages_, settings, bin_width);
}

void Atoms::populate(const Gas& gas, const Zones& zones, bool is_heated, std::span<ZoneState> states) {
  cover_temperatures(states);
  toolkit::parallel_ranges(states.size(), zones_per_task, [&](std::size_t first, std::size_t end) {
    lte::SahaSolver saha(*stages_);
    for (std::size_t zone = first; zone < end; ++zone) {
      const std::vector<double> atoms = count(gas, zones, zone);
      ionise(states[zone], atoms, saha);
      choose_ions(atoms, saha, is_heated, states[zone]);
    }
  });
}

void Atoms::cover_temperatures(std::span<const ZoneState> states) {
  std::vector<double> temperatures;
  for (const ZoneState& state : states) {
    temperatures.push_back(state.temperature);
    temperatures.push_back(state.radiation_temperature);
    temperatures.push_back(static_cast<float>(state.temperature) * (1 + trial_warming));
  }
  // One temperature in each interval of the grid is enough.
  const auto are_close = [](double one, double other) {
    return lte::locate_temperature(one).index == lte::locate_temperature(other).index;
  };
  std::ranges::sort(temperatures);
  temperatures.erase(std::unique(temperatures.begin(), temperatures.end(), are_close), temperatures.end());
  stages_->partition_functions.cover(temperatures);
  toolkit::parallel_for(ions_.size(), [&](std::size_t ion) {
    if (ions_[ion].tier_count() > 0) {
      ions_[ion].cover(temperatures);
    }
  });
}

std::vector<double> Atoms::count(const Gas& gas, const Zones& zones, std::size_t zone) const {
  std::vector<double> atoms(stages_->element_count());
  std::vector<double> at_node(atoms.size());
  const NodeRange nodes = zones.nodes(zone);
  for (std::size_t node = nodes.first; node < nodes.first + nodes.count; ++node) {
    mixture_.count_atoms(gas, node, at_node);
    for (std::size_t element = 0; element < atoms.size(); ++element) {
      atoms[element] += zones.share(node) * at_node[element];
    }
  }
  return atoms;
}

void Atoms::ionise(const ZoneState& state, std::span<const double> atoms, lte::SahaSolver& saha) const {
  if (is_nebular_) {
    nebular_law_.ionise(state, *stages_, atoms, state.known_ionisation(ions_), saha);
  } else {
    saha.solve(atoms, state.temperature);
  }
}

void Atoms::choose_ions(std::span<const double> atoms, const lte::SahaSolver& saha, bool is_heated,
                        ZoneState& state) const {
  // Lines enter at one summed depth and leave at a lower one, so that none comes and goes from pass to pass.
  constexpr double entering_depth = 0.03;
  constexpr double leaving_depth = 0.003;
  // A continuum is costly, and a mere trace of hydrogen or helium shows no line.
  constexpr double least_photoionised = 1e-4;
  // With no collisions at all, a level without lines would have no population to settle on.
  constexpr double fewest_electrons = 1e-6;
  constexpr double collision_constant = 8.629e-6;
  state.electron_density = saha.electron_density();
  state.collision_rate = collision_constant * std::max(has_collisions_ ? state.electron_density : 0, fewest_electrons) /
                         std::sqrt(state.temperature);
  // In thin heated gas, lines that came and went with the electrons' temperature would cool it by fits and starts.
  const double warmest = std::max(is_heated ? 0 : state.temperature, state.radiation_temperature);
  std::vector<IonState> before = std::exchange(state.ions, {});
  for (std::size_t element = 0; element < atoms.size(); ++element) {
    std::size_t index = stages_->first_ion[element];
    const bool is_abundant = atoms[element] > least_photoionised * std::ranges::max(atoms);
    for (const double fraction : saha.fractions(element)) {
      const ModelIon& model = ions_[index];
      const double density = atoms[element] * fraction;
      const double column = density * state.proper_time * std::exp(-saha.log_partition_function(index));
      const auto known = std::ranges::find(before, index, &IonState::index);
      const std::size_t tiers = model.has_continuum() && is_abundant
                                    ? model.tier_count()
                                    : std::clamp(known == before.end() ? 0 : known->tiers,
                                                 model.tiers_needed(column, warmest, entering_depth),
                                                 model.tiers_needed(column, warmest, leaving_depth));
      if (tiers > 0 && known == before.end()) {
        state.ions.push_back(state.new_ion(ions_, index, tiers, density));
      } else if (tiers > 0) {
        state.ions.push_back(state.carry_over(ions_, *known, tiers, density));
      }
      ++index;
    }
  }
}

std::vector<NodeField> Atoms::ion_fractions(const Gas& gas, const Zones& zones,
                                            std::span<const ZoneState> states) const {
  constexpr double least_mass_share = 0.005;
  constexpr double least_fraction = 1e-3;
  const std::vector<double> shares = mixture_.mass_shares(gas);
  std::map<std::pair<int, int>, std::vector<double>> fractions;
  lte::SahaSolver saha(*stages_);
  for (std::size_t zone = 0; zone < states.size(); ++zone) {
    ionise(states[zone], count(gas, zones, zone), saha);
    for (std::size_t element = 0; element < shares.size(); ++element) {
      const std::span<const double> stages = saha.fractions(element);
      for (int charge = 0; shares[element] >= least_mass_share && charge < std::ssize(stages); ++charge) {
        fractions.try_emplace({mixture_.atomic_numbers()[element], charge}, states.size()).first->second[zone] =
            stages[charge];
      }
    }
  }
  std::vector<NodeField> fields;
  for (auto& [ion, values] : fractions) {
    if (std::ranges::max(values) >= least_fraction) {
      fields.push_back({fmt::format("ion_fraction_{}_{}", lte::element_name(ion.first), lte::stage_numeral(ion.second)),
                        "1", std::move(values)});
    }
  }
  return fields;
}

std::vector<std::unique_ptr<Emitter>> Atoms::emitters(Breakdown breakdown, const Zones& zones,
                                                      std::span<const ZoneState> states) const {
  return make_ion_emitters(breakdown, mixture_.atomic_numbers(), stages_->first_ion, {ions_, zones, states});
}

}  // namespace affray::nlte

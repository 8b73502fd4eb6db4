#include "nlte_opacity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "affray/archive.hpp"
#include "affray/toolkit/parallel.hpp"
#include "affray/warning.hpp"
#include "bequest.hpp"
#include "data/builtin.hpp"
#include "data/readers.hpp"
#include "electron_balance.hpp"
#include "forecast.hpp"
#include "ion_emitter.hpp"
#include "model_ions.hpp"
#include "rate_equations.hpp"
#include "trapped_light.hpp"

BOOST_IS_BITWISE_SERIALIZABLE(affray::nlte::PairFlow)

namespace affray::nlte {
namespace {

constexpr std::size_t zones_per_task = 2;

/// The lines of a bin see partly the light that enters it, and partly each other's, in such shares that together they
/// take up just the photons that the solver has lost there. Those are `absorbed`, which is τ (J − S).
float light_on_lines(const BinSums& lines, float mean_intensity, float absorbed) {
  const float tau = lines.depth;
  const float opaque = tau < 20 ? -std::expm1(-tau) : 1;
  const float entering = mean_intensity + absorbed * (tau < 0.1F ? 0.5F + tau / 12 : 1 / opaque - 1 / tau);
  const float unshadowed = std::min(opaque / lines.absorptance, 1.0F);
  return unshadowed * std::max(entering, 0.0F) + (1 - unshadowed) * lines.emission / lines.absorptance;
}

}  // namespace

std::vector<Parameter> NlteOpacity::parameters() {
  return {
      Parameter::path("atomic_data",
                      "Kurucz's gfall, SuperNu's folder or Sedona's HDF5 file; without it, a short built-in table")
          .optional(),
      Parameter::word("ionisation", {"nebular", "lte"},
                      "from the radiation's temperature and dilution, or Saha's at the gas's temperature")
          .defaults_to("nebular"),
      Parameter::number("ground_recombination", Dimension::none,
                        "in nebular ionisation, the share of recombinations that go straight to the ground state")
          .at_least(0)
          .at_most(1)
          .defaults_to("0.3"),
      Parameter::flag("shielding", "in nebular ionisation, whether opaque continua cancel those recombinations")
          .defaults_to("true"),
      Parameter::flag("photoionisation",
                      "in nebular ionisation, whether hydrogen and helium follow their own rates instead")
          .defaults_to("true"),
      Parameter::path("cmfgen_data",
                      "the folder of CMFGEN's atomic files, for their collision strengths and cross sections")
          .optional(),
      Parameter::flag("collisions", "whether electrons excite and de-excite the levels").defaults_to("true"),
      Parameter::number("group_refinement", Dimension::none, "makes the groups of levels so many times narrower")
          .at_least(0.5)
          .at_most(16)
          .defaults_to("1"),
      Parameter::number("resolution", Dimension::velocity, "the widest wavelength bin that lines are summed in")
          .at_least(1 * cgs::kilometre)
          .at_most(10000 * cgs::kilometre)
          .defaults_to("300 km/s"),
      Parameter::number("tolerance", Dimension::none, "the relative change of the lines' light at which passes stop")
          .at_least(1e-6)
          .below(1)
          .defaults_to("0.003"),
      Parameter::integer("max_iterations", "the most passes").at_least(1).at_most(1000).defaults_to("100"),
  };
}

NlteOpacity::NlteOpacity(const Settings& settings)
    : settings_(settings),
      is_nebular_(settings.is("ionisation", "nebular")),
      nebular_law_{settings.number("ground_recombination"), settings.flag("shielding")},
      has_collisions_(settings.flag("collisions")) {}

void NlteOpacity::attach(const ModelInfo& model) {
  if (!model.has_density || model.species.empty()) {
    throw InputError(settings_.place(), fmt::format("opacity_nlte needs the {} of the gas, and this model has none; "
                                                    "choose another model, or opacity_grey",
                                                    model.has_density ? "composition" : "density"));
  }
  if (std::isinf(model.time)) {
    throw InputError(settings_.place(),
                     "opacity_nlte needs a model that expands, since only the flow lets light out of its lines; "
                     "use opacity_lte");
  }
  std::optional<std::filesystem::path> path;
  if (settings_.has("atomic_data")) {
    path = settings_.path("atomic_data");
  }
  const std::string source = path ? path->string() : "the built-in atomic table";
  mixture_ = std::make_unique<lte::Mixture>(model.species);
  std::vector<lte::Element> elements = lte::load_elements(path, mixture_->atomic_numbers());
  log_info(fmt::format("opacity_nlte: {} lines from {}", lte::count_lines(elements), source));
  if (!path) {
    std::ranges::for_each(elements, lte::add_builtin_forest);
    log_info(
        "that table has only the classic lines and a featureless forest, so it misses most paths of fluorescence. "
        "Set atomic_data for a full list");
  }
  coverage_ = std::make_unique<lte::Coverage>(elements, source, settings_.place("atomic_data"));
  stages_ = std::make_unique<lte::IonisationStages>(elements);
  ions_ = make_model_ions(elements, *stages_, settings_, resolution());
}

double NlteOpacity::grey_estimate(double /*radius*/, double density) const {
  constexpr double typical_mass_opacity = 0.1;
  return typical_mass_opacity * density;
}

double NlteOpacity::resolution() const { return settings_.number("resolution") / cgs::speed_of_light; }

double NlteOpacity::memory_needed(std::size_t nodes) const { return least_memory(ions_, nodes); }

void NlteOpacity::start(const Gas& gas, const InnerBoundary& core) {
  if (gas.grid.coordinates == Coordinates::spherical && !is_radial(gas.grid)) {
    throw InputError(settings_.place(),
                     "opacity_nlte does not converge in the thin cells of a spherical grid with angles; use "
                     "geometry_cartesian, or transfer_cmf1d");
  }
  coverage_->check(mixture_->mass_shares(gas));
  cells_.emplace(gas);
  sampled_.assign(gas.grid.size(), 1);
  guess_radiation(gas, core);
}

void NlteOpacity::guess_radiation(const Gas& gas, const InnerBoundary& core) {
  constexpr double least_zone_in_bins = 1.5;
  zones_ = Zones(gas, least_zone_in_bins * resolution() / gas.beta_per_radius());
  zone_densities_ = zones_.means(gas.density);
  std::vector<double> radii(gas.grid.size());
  for (std::size_t node = 0; node < radii.size(); ++node) {
    radii[node] = norm(gas.grid.position(node));
  }
  radii = zones_.means(radii);
  const std::vector<double> temperatures = zones_.means(gas.temperature);
  const bool has_bright_core = core.type == InnerBoundary::Type::blackbody && core.temperature > 0;
  states_.assign(zones_.count(), {});
  for (std::size_t zone = 0; zone < states_.size(); ++zone) {
    const double beta = std::min(radii[zone], gas.model.gas_radius) * gas.beta_per_radius();
    ZoneState& state = states_[zone];
    state.proper_time = gas.model.time * std::sqrt(1 - beta * beta);
    state.radiation_temperature = lte::bounded_temperature(has_bright_core ? core.temperature : temperatures[zone]);
    state.dilution = has_bright_core ? toolkit::geometric_dilution(gas.model.core_radius, radii[zone]) : 1;
  }
}

std::vector<double> NlteOpacity::ionise(const Gas& gas, std::size_t zone, lte::SahaSolver& saha) const {
  const ZoneState& state = states_[zone];
  std::vector<double> atoms(stages_->element_count());
  std::vector<double> at_node(atoms.size());
  const NodeRange nodes = zones_.nodes(zone);
  for (std::size_t node = nodes.first; node < nodes.first + nodes.count; ++node) {
    mixture_->count_atoms(gas, node, at_node);
    for (std::size_t element = 0; element < atoms.size(); ++element) {
      atoms[element] += zones_.share(node) * at_node[element];
    }
  }
  if (is_nebular_) {
    nebular_law_.ionise(state, *stages_, atoms, state.known_ionisation(ions_), saha);
  } else {
    saha.solve(atoms, state.temperature);
  }
  return atoms;
}

void NlteOpacity::prepare(const Gas& gas) {
  if (states_.empty()) {
    throw InputError(settings_.place(),
                     "opacity_nlte cannot serve a light curve, whose steps do not iterate the populations; use "
                     "opacity_lte here, and opacity_nlte in the section 'refine'");
  }
  std::vector<double> temperatures = zones_.means(gas.temperature);
  for (std::size_t zone = 0; zone < states_.size(); ++zone) {
    temperatures[zone] = states_[zone].temperature = std::max(temperatures[zone], coldest_excitation);
    temperatures.push_back(states_[zone].radiation_temperature);
    temperatures.push_back(static_cast<float>(states_[zone].temperature) * (1 + trial_warming));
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
  toolkit::parallel_ranges(states_.size(), zones_per_task, [&](std::size_t first, std::size_t end) {
    lte::SahaSolver saha(*stages_);
    for (std::size_t zone = first; zone < end; ++zone) {
      prepare_zone(gas, zone, saha);
    }
  });
  window_ = {};
}

void NlteOpacity::prepare_zone(const Gas& gas, std::size_t zone, lte::SahaSolver& saha) {
  // Lines enter at one summed depth and leave at a lower one, so that none comes and goes from pass to pass.
  constexpr double entering_depth = 0.03;
  constexpr double leaving_depth = 0.003;
  // A continuum is costly, and a mere trace of hydrogen or helium shows no line.
  constexpr double least_photoionised = 1e-4;
  // With no collisions at all, a level without lines would have no population to settle on.
  constexpr double fewest_electrons = 1e-6;
  constexpr double collision_constant = 8.629e-6;
  ZoneState& state = states_[zone];
  const std::vector<double> atoms = ionise(gas, zone, saha);
  state.electron_density = saha.electron_density();
  state.collision_rate = collision_constant * std::max(has_collisions_ ? state.electron_density : 0, fewest_electrons) /
                         std::sqrt(state.temperature);
  // In thin heated gas, lines that came and went with the electrons' temperature would cool it by fits and starts.
  const double warmest = std::max(is_heated_ ? 0 : state.temperature, state.radiation_temperature);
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

void NlteOpacity::tabulate(const WavelengthBins& bins) {
  if (bins == window_.bins) {
    return;
  }
  window_ = LineWindow(ions_, bins);
  table_.resize(states_.size() * bins.count);
  toolkit::parallel_ranges(states_.size(), zones_per_task, [&](std::size_t first, std::size_t end) {
    for (std::size_t zone = first; zone < end; ++zone) {
      states_[zone].sum_lines(ions_, window_, std::span(table_).subspan(zone * bins.count, bins.count));
    }
  });
}

const BinSums* NlteOpacity::line_sums(std::size_t zone, const WavelengthBins& bins,
                                      std::vector<BinSums>& scratch) const {
  const WavelengthBins& held = window_.bins;
  const double offset = bins.step == held.step ? (bins.ln_first - held.ln_first) / held.step : -1;
  const auto first = static_cast<std::size_t>(std::lround(std::max(offset, 0.0)));
  if (std::abs(offset - static_cast<double>(first)) < 1e-6 && first + bins.count <= held.count) {
    return table_.data() + zone * held.count + first;
  }
  scratch.resize(bins.count);
  states_[zone].sum_lines(ions_, LineWindow(ions_, bins), scratch);
  return scratch.data();
}

double NlteOpacity::electron_density(const Gas& gas, std::size_t node) const {
  const std::size_t zone = zones_.of(node);
  return gas.density[node] > 0 ? states_[zone].electron_density * gas.density[node] / zone_densities_[zone] : 0;
}

void NlteOpacity::add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const {
  std::vector<BinSums> scratch;
  for (std::size_t i = 0, node = nodes.first; i < nodes.count; ++i, ++node) {
    const std::size_t zone = zones_.of(node);
    const BinSums* const sums = line_sums(zone, bins, scratch);
    const auto per_depth = static_cast<float>(gas.density[node] > 0 ? 1 / states_[zone].bin_length(bins) : 0);
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      out.absorption[i * bins.count + bin] += per_depth * sums[bin].depth;
    }
  }
  add_electron_scattering(gas, nodes, bins, out.scattering);
}

void NlteOpacity::add_electron_scattering(const Gas& gas, NodeRange nodes, const WavelengthBins& bins,
                                          std::span<float> out) const {
  for (std::size_t i = 0; i < nodes.count; ++i) {
    const auto thomson = static_cast<float>(cgs::thomson_cross_section * electron_density(gas, nodes.first + i));
    for (float& value : out.subspan(i * bins.count, bins.count)) {
      value += thomson;
    }
  }
}

void NlteOpacity::add_continuum(const Gas& gas, double /*wavelength*/, std::span<float> extinction) {
  add_electron_scattering(gas, {0, extinction.size()}, {.count = 1}, extinction);
}

void NlteOpacity::emit(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  std::vector<BinSums> scratch;
  for (std::size_t i = 0; i < nodes.count; ++i) {
    const BinSums* const sums = line_sums(zones_.of(nodes.first + i), bins, scratch);
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      out[i * bins.count + bin] = sums[bin].emission / sums[bin].absorptance;
    }
  }
}

void NlteOpacity::absorb(const Gas& /*gas*/, const RadiationBlock& block, std::span<const float> net) {
  for (std::size_t i = 0; i < block.nodes.count; ++i) {
    const std::size_t zone = zones_.of(block.nodes.first + i);
    if (zones_.nodes(zone).count > 1) {
      zones_.hold(block, net, i);
      sampled_[block.nodes.first + i] = block.sampled_share.empty() ? 1 : block.sampled_share[i];
    } else {
      const std::size_t at = i * block.bins.count;
      absorb_in_zone(zone, block.bins, block.mean_intensity.subspan(at), net.subspan(at));
    }
  }
}

void NlteOpacity::absorb_in_zone(std::size_t zone, const WavelengthBins& bins, std::span<const float> mean_intensity,
                                 std::span<const float> net) {
  ZoneState& state = states_[zone];
  std::vector<BinSums> scratch;
  const BinSums* const sums = line_sums(zone, bins, scratch);
  const auto length = static_cast<float>(state.bin_length(bins));
  std::vector<float> incident(bins.count);
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    incident[bin] = light_on_lines(sums[bin], mean_intensity[bin], length * net[bin]);
  }
  state.measure_light(bins, {mean_intensity, net, incident}, sums);
  if (bins == window_.bins) {
    state.absorb(ions_, window_, incident);
  } else {
    state.absorb(ions_, LineWindow(ions_, bins), incident);
  }
}

void NlteOpacity::heat(const PowerSupply& supply) {
  if (!std::exchange(is_heated_, true) && !settings_.has("atomic_data")) {
    log_warning(
        "the built-in table lacks the lines that cool heated gas, so its temperatures are crude and may not "
        "converge; give opacity_nlte a full list in atomic_data");
  }
  supply_ = supply;
  std::ranges::transform(supply.heating, sampled_, supply_.heating.begin(), std::multiplies());
}

double NlteOpacity::correct(Gas& gas, InnerBoundary& core, const PassTemperatures& solved) {
  std::vector<ZoneCorrection> corrections(states_.size());
  std::vector<double> taken = zones_.means(gas.temperature);
  const std::vector<double> proposed = taken;
  const std::vector<double> heating = zones_.means(supply_.heating);
  const std::vector<double> release = zones_.means(supply_.release);
  toolkit::parallel_for(states_.size(), [&](std::size_t zone) {
    for (const Zones::Light& light : zones_.release(zone)) {
      absorb_in_zone(zone, light.bins, light.mean_intensity, light.net);
    }
    const double slope = states_[zone].cooling_slope(ions_);
    corrections[zone] = states_[zone].finish_pass(ions_);
    if (!is_heated_) {
      // By detailed balance, warmer light loses to the electrons what warmer electrons would give to it.
      corrections[zone].loss = slope / (16 * pi * states_[zone].intensity());
    } else {
      taken[zone] = balanced_temperature(states_[zone], heating[zone], slope, corrections[zone]);
      corrections[zone].released += release[zone] - std::exchange(states_[zone].release, release[zone]);
    }
  });
  anticipate_trapped_light(gas, *cells_, zones_, ions_, states_, solved.core, core, corrections);
  for (std::size_t zone = 0; is_heated_ && zone < taken.size(); ++zone) {
    taken[zone] *= std::exp(corrections[zone].log_warming);
  }
  const double error =
      iteration_.step(states_, corrections, taken, core.temperature, {zones_.means(solved.gas), solved.core});
  for (std::size_t node = 0; node < gas.temperature.size(); ++node) {
    const std::size_t zone = zones_.of(node);
    const bool keeps_profile = !is_heated_ && proposed[zone] > 0;
    gas.temperature[node] = keeps_profile ? gas.temperature[node] * taken[zone] / proposed[zone] : taken[zone];
  }
  return error;
}

Revision NlteOpacity::revise(Gas& gas, InnerBoundary& core, const PassTemperatures& solved) {
  // Lines hold the light of a wrong start for dozens of passes, so it is dropped until the core is about right.
  constexpr double small_core_step = 0.1;
  const double core_step = solved.core > 0 ? std::abs(std::log(core.temperature / solved.core)) : 0;
  is_guessing_ = is_guessing_ && core_step > small_core_step;
  if (is_guessing_) {
    guess_radiation(gas, core);
  }
  const double error = is_guessing_ ? 1 : correct(gas, core, solved);
  const bool converged = error < settings_.number("tolerance");
  const bool is_last = ++passes_ >= settings_.integer("max_iterations");
  if (is_last && !converged) {
    log_warning(Doubt::convergence,
                fmt::format("the populations of opacity_nlte have not converged in {} passes: their light still "
                            "changes by {:.2g}; raise its max_iterations",
                            passes_, error));
  }
  return {.settled = converged || is_last, .converged = converged || !is_last, .error = error};
}

std::size_t NlteOpacity::expected_passes() const { return 22; }

Cost NlteOpacity::cost_of_pass() const { return cost_beyond_least(ions_, states_); }

std::string NlteOpacity::save() const {
  return pack(passes_, is_guessing_, is_heated_, states_, zones_, sampled_, iteration_);
}

void NlteOpacity::restore(const std::string& state) {
  unpack(state, passes_, is_guessing_, is_heated_, states_, zones_, sampled_, iteration_);
  window_ = {};
}

std::string NlteOpacity::bequeath(const Gas& gas) const { return pack(Bequest(gas, zones_, ions_, states_)); }

bool NlteOpacity::inherit(const Gas& gas, const std::string& bequest) {
  Bequest earlier;
  unpack(bequest, earlier);
  is_guessing_ = !earlier.hand_to(Bequest(gas, zones_, ions_, {}), states_);
  return !is_guessing_;
}

std::vector<std::unique_ptr<Emitter>> NlteOpacity::emitters(Breakdown breakdown) const {
  return make_ion_emitters(breakdown, mixture_->atomic_numbers(), stages_->first_ion, {ions_, zones_, states_});
}

std::vector<NodeField> NlteOpacity::describe(const Gas& gas) const {
  constexpr double least_mass_share = 0.005;
  constexpr double least_fraction = 1e-3;
  const std::vector<double> zeros(states_.size());
  std::vector<NodeField> fields{{"radiation_temperature", "K", zeros}, {"dilution_factor", "1", zeros}};
  const std::vector<double> shares = mixture_->mass_shares(gas);
  std::map<std::pair<int, int>, std::vector<double>> fractions;
  lte::SahaSolver saha(*stages_);
  for (std::size_t zone = 0; zone < states_.size(); ++zone) {
    fields[0].values[zone] = states_[zone].radiation_temperature;
    fields[1].values[zone] = states_[zone].dilution;
    ionise(gas, zone, saha);
    for (std::size_t element = 0; element < shares.size(); ++element) {
      const std::span<const double> stages = saha.fractions(element);
      for (int charge = 0; shares[element] >= least_mass_share && charge < std::ssize(stages); ++charge) {
        fractions.try_emplace({mixture_->atomic_numbers()[element], charge}, zeros).first->second[zone] =
            stages[charge];
      }
    }
  }
  for (auto& [ion, values] : fractions) {
    if (std::ranges::max(values) >= least_fraction) {
      fields.push_back({fmt::format("ion_fraction_{}_{}", lte::element_name(ion.first), lte::stage_numeral(ion.second)),
                        "1", std::move(values)});
    }
  }
  for (NodeField& field : fields) {
    field.values = zones_.spread(field.values);
  }
  fields.push_back({"electron_density", "1/cm3", std::vector<double>(gas.grid.size())});
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    fields.back().values[node] = electron_density(gas, node);
  }
  return fields;
}

}  // namespace affray::nlte

#include "nlte_opacity.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "affray/archive.hpp"
#include "affray/toolkit/parallel.hpp"
#include "affray/warning.hpp"
#include "bequest.hpp"
#include "electron_balance.hpp"
#include "forecast.hpp"
#include "rate_equations.hpp"
#include "trapped_light.hpp"

BOOST_IS_BITWISE_SERIALIZABLE(affray::nlte::PairFlow)

namespace affray::nlte {
namespace {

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
  atoms_.emplace(settings_, model, resolution());
}

double NlteOpacity::grey_estimate(double /*radius*/, double density) const {
  constexpr double typical_mass_opacity = 0.1;
  return typical_mass_opacity * density;
}

double NlteOpacity::resolution() const { return settings_.number("resolution") / cgs::speed_of_light; }

double NlteOpacity::memory_needed(std::size_t nodes) const { return least_memory(ions(), nodes); }

void NlteOpacity::start(const Gas& gas, const InnerBoundary& core) {
  if (gas.grid.coordinates == Coordinates::spherical && !is_radial(gas.grid)) {
    throw InputError(settings_.place(),
                     "opacity_nlte does not converge in the thin cells of a spherical grid with angles; use "
                     "geometry_cartesian, or transfer_cmf1d");
  }
  atoms_->check_coverage(gas);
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

void NlteOpacity::prepare(const Gas& gas) {
  if (states_.empty()) {
    throw InputError(settings_.place(),
                     "opacity_nlte cannot serve a light curve, whose steps do not iterate the populations; use "
                     "opacity_lte here, and opacity_nlte in the section 'refine'");
  }
  const std::vector<double> temperatures = zones_.means(gas.temperature);
  for (std::size_t zone = 0; zone < states_.size(); ++zone) {
    states_[zone].temperature = std::max(temperatures[zone], coldest_excitation);
  }
  atoms_->populate(gas, zones_, is_heated_, states_);
  window_ = {};
}

void NlteOpacity::tabulate(const WavelengthBins& bins) {
  if (bins == window_.bins) {
    return;
  }
  window_ = LineWindow(ions(), bins);
  table_.resize(states_.size() * bins.count);
  toolkit::parallel_ranges(states_.size(), zones_per_task, [&](std::size_t first, std::size_t end) {
    for (std::size_t zone = first; zone < end; ++zone) {
      states_[zone].sum_lines(ions(), window_, std::span(table_).subspan(zone * bins.count, bins.count));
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
  states_[zone].sum_lines(ions(), LineWindow(ions(), bins), scratch);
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
    state.absorb(ions(), window_, incident);
  } else {
    state.absorb(ions(), LineWindow(ions(), bins), incident);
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
    const double slope = states_[zone].cooling_slope(ions());
    corrections[zone] = states_[zone].finish_pass(ions());
    if (!is_heated_) {
      // By detailed balance, warmer light loses to the electrons what warmer electrons would give to it.
      corrections[zone].loss = slope / (16 * pi * states_[zone].intensity());
    } else {
      taken[zone] = balanced_temperature(states_[zone], heating[zone], slope, corrections[zone]);
      corrections[zone].released += release[zone] - std::exchange(states_[zone].release, release[zone]);
    }
  });
  anticipate_trapped_light(gas, *cells_, zones_, ions(), states_, solved.core, core, corrections);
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

Cost NlteOpacity::cost_of_pass() const { return cost_beyond_least(ions(), states_); }

std::string NlteOpacity::save() const {
  return pack(passes_, is_guessing_, is_heated_, states_, zones_, sampled_, iteration_);
}

void NlteOpacity::restore(const std::string& state) {
  unpack(state, passes_, is_guessing_, is_heated_, states_, zones_, sampled_, iteration_);
  window_ = {};
}

std::string NlteOpacity::bequeath(const Gas& gas) const { return pack(Bequest(gas, zones_, ions(), states_)); }

bool NlteOpacity::inherit(const Gas& gas, const std::string& bequest) {
  Bequest earlier;
  unpack(bequest, earlier);
  is_guessing_ = !earlier.hand_to(Bequest(gas, zones_, ions(), {}), states_);
  return !is_guessing_;
}

std::vector<std::unique_ptr<Emitter>> NlteOpacity::emitters(Breakdown breakdown) const {
  return atoms_->emitters(breakdown, zones_, states_);
}

std::vector<NodeField> NlteOpacity::describe(const Gas& gas) const {
  std::vector<NodeField> fields{{"radiation_temperature", "K", {}}, {"dilution_factor", "1", {}}};
  for (const ZoneState& state : states_) {
    fields[0].values.push_back(state.radiation_temperature);
    fields[1].values.push_back(state.dilution);
  }
  std::ranges::move(atoms_->ion_fractions(gas, zones_, states_), std::back_inserter(fields));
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

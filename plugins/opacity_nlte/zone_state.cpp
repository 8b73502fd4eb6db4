#include "zone_state.hpp"

#include <algorithm>
#include <numeric>

#include "rate_equations.hpp"
#include "saha.hpp"

namespace affray::nlte {
namespace {

double gap_of(const ModelIon& model, ModelIon::Pair pair) {
  return std::abs(model.groups()[pair.upper].energy - model.groups()[pair.lower].energy);
}

std::vector<float> log_ratios(std::vector<float> wanted, std::span<const float> present) {
  std::ranges::transform(wanted, present, wanted.begin(), [](float one, float other) { return std::log(one / other); });
  return wanted;
}

/// What an ion would emit more, or absorb less, if its populations changed so. In erg/s/cm³.
double power_released(const ModelIon& model, const IonState& ion, std::span<const float> log_change) {
  std::vector<double> growth(log_change.size());
  std::ranges::transform(log_change, growth.begin(), [](double change) { return std::expm1(change); });
  const std::span<const ModelIon::Pair> pairs = model.pairs(ion.tiers);
  double sum = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const PairFlow& flow = ion.flows[i];
    const double radiative = flow.down > 0 ? 1 - flow.down_by_collisions / flow.down : 0;
    sum +=
        gap_of(model, pairs[i]) * radiative * (flow.down * growth[pairs[i].upper] - flow.up * growth[pairs[i].lower]);
  }
  return cgs::boltzmann * ion.density * sum;
}

}  // namespace

LineWindow::LineWindow(std::span<const ModelIon> ions, const WavelengthBins& wanted)
    : bins(wanted), ranges(ions.size()) {
  const double blue = bins.ln_first - bins.step / 2;
  const double red = blue + bins.step * static_cast<double>(bins.count);
  for (std::size_t ion = 0; ion < ions.size(); ++ion) {
    for (std::size_t tier = 0; tier < ions[ion].tier_count(); ++tier) {
      ranges[ion].push_back(ions[ion].between(tier, blue, red));
    }
  }
}

Excitation ZoneState::excitation(const IonState& ion) const {
  constexpr double hottest_over_ambient = 10;
  return {ion.populations.data(), static_cast<float>(ion.density * proper_time), static_cast<float>(temperature),
          static_cast<float>(hottest_over_ambient * std::max(temperature, radiation_temperature)),
          static_cast<float>(collision_rate)};
}

void ZoneState::absorb_blackbody(const ModelIon& model, IonState& ion, double blue, double red) const {
  const IncidentLight blackbody{.dilution = static_cast<float>(dilution),
                                .temperature = static_cast<float>(radiation_temperature)};
  for (std::size_t tier = 0; tier < ion.tiers; ++tier) {
    add_pair_flows(model.lines(), model.between(tier, blue, red), excitation(ion), blackbody, ion.flows.data());
  }
}

IonState ZoneState::new_ion(std::span<const ModelIon> models, std::size_t index, std::size_t tiers,
                            double density) const {
  const ModelIon& model = models[index];
  std::vector<double> boltzmann;
  for (const ModelIon::Group& group : model.groups()) {
    boltzmann.push_back(std::exp((model.groups().front().energy - group.energy) / temperature));
  }
  IonState ion{index, tiers, density, normalised(boltzmann, model.partition_functions(temperature)),
               std::vector<PairFlow>(model.pairs(tiers).size())};
  absorb_blackbody(model, ion, -HUGE_VAL, HUGE_VAL);
  ion.populations = statistical_equilibrium(model, excitation(ion), model.pairs(tiers), ion.flows);
  std::ranges::fill(ion.flows, PairFlow{});
  return ion;
}

IonState ZoneState::carry_over(std::span<const ModelIon> models, const IonState& last, std::size_t tiers,
                               double density) const {
  const ModelIon& model = models[last.index];
  std::vector<double> populations(last.populations.begin(), last.populations.end());
  // A group with no line is filled by collisions alone. It would flash if it got its first line at that population.
  if (tiers != last.tiers) {
    const IonState before = new_ion(models, last.index, last.tiers, density);
    const IonState after = new_ion(models, last.index, tiers, density);
    for (std::size_t group = 0; group < populations.size(); ++group) {
      populations[group] *= double{after.populations[group]} / before.populations[group];
    }
  }
  return {last.index, tiers, density, normalised(populations, model.partition_functions(temperature)),
          std::vector<PairFlow>(model.pairs(tiers).size())};
}

std::vector<double> ZoneState::known_ionisation(std::span<const ModelIon> models) const {
  std::vector<double> known(models.size());
  for (const IonState& ion : ions) {
    if (models[ion.index].has_continuum() && ion.tiers == models[ion.index].tier_count()) {
      known[ion.index + 1] = ion.populations.back() * lte::electron_phase_density(temperature);
    }
  }
  return known;
}

void ZoneState::add_lines(const ModelIon& model, const IonState& ion, std::span<const LineRange> ranges,
                          const WavelengthBins& bins, std::span<BinSums> sums) const {
  const Excitation state = excitation(ion);
  for (const LineRange range : ranges.first(ion.tiers)) {
    add_bin_sums(model.lines(), range, state, bins, sums.data());
  }
}

// Solvers interpolate S between nodes, so a bin without lines needs one too, and gets a line that repeats the light.
// Stored light acts through the same line, since it must bypass the electrons: to release a power, the line gives back
// twice what it absorbs, and to store one, nothing.
void ZoneState::set_background(const WavelengthBins& bins, std::span<BinSums> sums) const {
  constexpr double faint_depth = 1e-7;
  const double energy_density = 4 * pi * intensity() / cgs::speed_of_light;
  const double growth = energy_density > 0 ? release * proper_time / energy_density * bins.step : 0;
  const auto depth = static_cast<float>(faint_depth + std::abs(growth));
  const auto emission = static_cast<float>((faint_depth + std::abs(growth) + growth) * dilution);
  const double redshift = std::exp(-bins.step);
  double photon = cgs::second_radiation_constant / (bins.centre(0) * radiation_temperature);
  for (BinSums& sum : sums) {
    const float wien = std::exp(-std::min(static_cast<float>(photon), 50.0F));
    sum = {depth, depth, emission * wien / std::max(1 - wien, 1e-6F)};
    photon *= redshift;
  }
}

void ZoneState::sum_lines(std::span<const ModelIon> models, const LineWindow& window, std::span<BinSums> sums) const {
  set_background(window.bins, sums);
  for (const IonState& ion : ions) {
    add_lines(models[ion.index], ion, window.ranges[ion.index], window.bins, sums);
  }
}

void ZoneState::measure_light(const WavelengthBins& bins, const BinLight& given, const BinSums* sums) {
  const auto& [mean_intensity, net, incident] = given;
  moments.add(bins, mean_intensity);
  std::vector<BinSums> background(release != 0 ? bins.count : 0);
  set_background(bins, background);
  const double length = bin_length(bins);
  // No path is longer than the gas is wide.
  const double smooth =
      length * (cgs::thomson_cross_section * electron_density + 3 / (cgs::speed_of_light * proper_time));
  const double dimming = std::exp(-4 * bins.step);
  double power = 4 * pi * intensity_per_occupation(bins.centre(0)) * bins.centre(0) * bins.step;
  for (std::size_t bin = 0; bin < bins.count; ++bin, power *= dimming) {
    const double stored =
        release != 0 ? (background[bin].depth * incident[bin] - background[bin].emission) / length : 0;
    gain += power * (net[bin] - stored);
    light += power * mean_intensity[bin];
    light_by_path += power * mean_intensity[bin] * length / (smooth + sums[bin].depth / (1 + sums[bin].depth));
  }
}

void ZoneState::absorb(std::span<const ModelIon> models, const LineWindow& window, std::span<const float> incident) {
  const WavelengthBins& bins = window.bins;
  bluest = std::min(bluest, bins.ln_first - bins.step / 2);
  reddest = std::max(reddest, bins.ln_first + bins.step * (static_cast<double>(bins.count) - 0.5));
  for (IonState& ion : ions) {
    const Excitation state = excitation(ion);
    for (const LineRange range : std::span(window.ranges[ion.index]).first(ion.tiers)) {
      add_pair_flows(models[ion.index].lines(), range, state, {bins, incident.data()}, ion.flows.data());
    }
  }
}

double ZoneState::cooling_slope(std::span<const ModelIon> models) const {
  double slope = 0;
  for (const IonState& ion : ions) {
    const ModelIon& model = models[ion.index];
    const std::span<const ModelIon::Pair> pairs = model.pairs(ion.tiers);
    std::vector<PairFlow> flows = ion.flows;
    const double variance = std::min(std::pow(model.group_width(), 2) / 12, temperature * temperature);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      flows[i].up +=
          static_cast<float>(trial_warming * flows[i].down_by_collisions * gap_of(model, pairs[i]) / temperature);
      // Each photon also takes the heat that keeps Boltzmann's law within the two groups of its line.
      const bool recombines = model.has_continuum() && pairs[i].upper + 1 == std::ssize(model.groups());
      slope += cgs::boltzmann * ion.density * (flows[i].down - flows[i].down_by_collisions) *
               (recombines ? temperature : 2 * variance / temperature);
    }
    Excitation warmer = excitation(ion);
    warmer.temperature *= 1 + trial_warming;
    slope += std::max(power_released(model, ion,
                                     log_ratios(statistical_equilibrium(model, warmer, pairs, flows),
                                                statistical_equilibrium(model, excitation(ion), pairs, ion.flows))),
                      0.0) /
             trial_warming;
  }
  return slope;
}

ZoneCorrection ZoneState::finish_pass(std::span<const ModelIon> models) {
  ZoneCorrection correction;
  if (moments.is_dark()) {
    for (IonState& ion : ions) {
      std::ranges::fill(ion.flows, PairFlow{});
    }
    bluest = reddest = 0;
  } else {
    correction = {std::log(moments.temperature() / radiation_temperature), std::log(moments.dilution() / dilution)};
    correction.extinction = light / light_by_path;
    correction.gain = gain;
  }
  // Where lines are few, they are measured against all the light: about what thirty deep lines would exchange.
  const double least_exchanged = 30 * 4 * pi * intensity() / (cgs::speed_of_light * cgs::boltzmann * proper_time);
  double exchanged = least_exchanged;
  for (IonState& ion : ions) {
    const ModelIon& model = models[ion.index];
    absorb_blackbody(model, ion, -HUGE_VAL, bluest);
    absorb_blackbody(model, ion, reddest, HUGE_VAL);
    const std::span<const ModelIon::Pair> pairs = model.pairs(ion.tiers);
    IonCorrection& own = correction.ions.emplace_back(
        IonCorrection{log_ratios(statistical_equilibrium(model, excitation(ion), pairs, ion.flows), ion.populations),
                      std::vector<float>(ion.populations.size())});
    correction.released += power_released(model, ion, own.log_change);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const double power = ion.density * gap_of(model, pairs[i]) * ion.flows[i].down;
      own.importance[pairs[i].upper] += static_cast<float>(power);
      exchanged += power;
    }
    std::ranges::fill(ion.flows, PairFlow{});
  }
  for (IonCorrection& ion : correction.ions) {
    std::ranges::for_each(ion.importance, [exchanged](float& share) { share = static_cast<float>(share / exchanged); });
  }
  correction.importance = 1 - least_exchanged / exchanged;
  moments = {};
  light = light_by_path = gain = 0;
  bluest = HUGE_VAL;
  reddest = -HUGE_VAL;
  return correction;
}

}  // namespace affray::nlte

#include "zone_state.hpp"

#include <algorithm>
#include <numeric>

#include "rate_equations.hpp"

namespace affray::nlte {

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
  const IncidentLight light{.dilution = static_cast<float>(dilution),
                            .temperature = static_cast<float>(radiation_temperature)};
  for (std::size_t tier = 0; tier < ion.tiers; ++tier) {
    add_pair_flows(model.lines(), model.between(tier, blue, red), excitation(ion), light, ion.flows.data());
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

void ZoneState::add_lines(const ModelIon& model, const IonState& ion, std::span<const LineRange> ranges,
                          const WavelengthBins& bins, std::span<BinSums> sums) const {
  const Excitation state = excitation(ion);
  for (const LineRange range : ranges.first(ion.tiers)) {
    add_bin_sums(model.lines(), range, state, bins, sums.data());
  }
}

void ZoneState::sum_lines(std::span<const ModelIon> models, const LineWindow& window, std::span<BinSums> sums) const {
  // Solvers interpolate S between nodes, so a bin without lines needs one too: a faint line that repeats the light.
  constexpr float faint_depth = 1e-7F;
  const double redshift = std::exp(-window.bins.step);
  double photon = cgs::second_radiation_constant / (window.bins.centre(0) * radiation_temperature);
  for (BinSums& sum : sums) {
    const float wien = std::exp(-std::min(static_cast<float>(photon), 50.0F));
    sum = {faint_depth, faint_depth, faint_depth * static_cast<float>(dilution) * wien / std::max(1 - wien, 1e-6F)};
    photon *= redshift;
  }
  for (const IonState& ion : ions) {
    add_lines(models[ion.index], ion, window.ranges[ion.index], window.bins, sums);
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

ZoneCorrection ZoneState::finish_pass(std::span<const ModelIon> models) {
  ZoneCorrection correction;
  if (moments.is_dark()) {
    for (IonState& ion : ions) {
      std::ranges::fill(ion.flows, PairFlow{});
    }
    bluest = reddest = 0;
  } else {
    correction = {std::log(moments.temperature() / radiation_temperature), std::log(moments.dilution() / dilution)};
  }
  // Where lines are few, they are measured against all the light: about what thirty deep lines would exchange.
  const double energy_density =
      4 * cgs::stefan_boltzmann / cgs::speed_of_light * dilution * std::pow(radiation_temperature, 4) / cgs::boltzmann;
  double exchanged = 30 * energy_density / proper_time;
  for (IonState& ion : ions) {
    const ModelIon& model = models[ion.index];
    absorb_blackbody(model, ion, -HUGE_VAL, bluest);
    absorb_blackbody(model, ion, reddest, HUGE_VAL);
    const std::span<const ModelIon::Pair> pairs = model.pairs(ion.tiers);
    IonCorrection& own = correction.ions.emplace_back(IonCorrection{
        statistical_equilibrium(model, excitation(ion), pairs, ion.flows), std::vector<float>(ion.populations.size())});
    std::ranges::transform(own.log_change, ion.populations, own.log_change.begin(),
                           [](float wanted, float present) { return std::log(wanted / present); });
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const double gap = std::abs(model.groups()[pairs[i].upper].energy - model.groups()[pairs[i].lower].energy);
      const double power = ion.density * gap * ion.flows[i].down;
      own.importance[pairs[i].upper] += static_cast<float>(power);
      exchanged += power;
    }
    std::ranges::fill(ion.flows, PairFlow{});
  }
  for (IonCorrection& ion : correction.ions) {
    std::ranges::for_each(ion.importance, [exchanged](float& share) { share = static_cast<float>(share / exchanged); });
  }
  moments = {};
  bluest = HUGE_VAL;
  reddest = -HUGE_VAL;
  return correction;
}

}  // namespace affray::nlte

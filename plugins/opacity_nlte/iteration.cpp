#include "iteration.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "affray/toolkit/parallel.hpp"

namespace affray::nlte {
namespace {

constexpr std::size_t zones_at_once = 16;
constexpr std::size_t scalars_per_zone = 3;
/// A change of ln T changes the light of the Planck peak about this many times as much.
constexpr float temperature_weight = 3;
/// Ionisation is far from linear, so an extrapolation may add only this much to a correction of the light's logarithm.
constexpr float longest_extrapolation = 0.5;

std::size_t first_scalar(std::size_t zone) { return 1 + scalars_per_zone * zone; }

}  // namespace

const Iteration::Place* Iteration::find(std::size_t zone, std::size_t ion) const {
  const auto found = std::ranges::find(places_[zone], ion, &Place::ion);
  return found == places_[zone].end() ? nullptr : &*found;
}

Iteration::Errors Iteration::measure(std::span<const ZoneState> zones,
                                     std::span<const ZoneCorrection> corrections) const {
  Errors errors;
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    for (std::size_t i = 0; i < zones[zone].ions.size(); ++i) {
      const IonCorrection& ion = corrections[zone].ions[i];
      double& sum = find(zone, zones[zone].ions[i].index) != nullptr ? errors.accelerated : errors.plain;
      for (std::size_t group = 0; group < ion.importance.size(); ++group) {
        sum += ion.importance[group] * ion.log_change[group] * ion.log_change[group];
      }
    }
  }
  return errors;
}

void Iteration::choose_ions(std::span<const ZoneState> zones, std::span<const ZoneCorrection> corrections) {
  constexpr double least_importance = 1e-4;
  std::size_t count = first_scalar(zones.size());
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    places_[zone].clear();
    for (std::size_t i = 0; i < zones[zone].ions.size(); ++i) {
      const std::vector<float>& importance = corrections[zone].ions[i].importance;
      if (std::accumulate(importance.begin(), importance.end(), 0.0) > least_importance) {
        places_[zone].push_back({zones[zone].ions[i].index, count});
        count += importance.size();
      }
    }
  }
  unknowns_.assign(count, 0);
  anderson_.restart();
}

double Iteration::advance(std::span<const float> residuals, std::span<const float> weights) {
  // Longer steps say nothing of the slopes near the answer.
  constexpr double linear_error = 0.3;
  constexpr float least_mixing = 0.25;
  const std::vector<float> before = unknowns_;
  const double error = anderson_.advance(unknowns_, residuals, weights);
  double progress = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    progress += weights[i] * weights[i] * residuals[i] * (unknowns_[i] - before[i]);
  }
  // Secants are drawn to an unstable balance as much as to a stable one, and then step against the correction.
  const bool is_plain = error > linear_error || progress < 0;
  // A front of ionisation overshoots, and would swing between two zones for ever.
  mixing_ = error > linear_error && error > 0.8 * last_error_ ? std::max(mixing_ / 2, least_mixing)
                                                              : std::min(1.5F * mixing_, 1.0F);
  last_error_ = error;
  if (is_plain) {
    anderson_.restart();
    std::ranges::transform(before, residuals, unknowns_.begin(),
                           [this](float value, float change) { return value + mixing_ * change; });
  }
  return error;
}

double Iteration::step(std::span<ZoneState> zones, std::span<const ZoneCorrection> corrections,
                       std::span<double> temperatures, double& core_temperature, const PassTemperatures& solved) {
  places_.resize(zones.size());
  Errors errors = measure(zones, corrections);
  if (unknowns_.empty() || errors.plain > errors.accelerated) {
    choose_ions(zones, corrections);
    errors = measure(zones, corrections);
  }
  const auto filled = std::max(1.0F, static_cast<float>(std::ranges::count_if(
                                         zones, [](const ZoneState& zone) { return zone.electron_density > 0; })));
  std::vector<float> residuals(unknowns_.size());
  std::vector<float> weights(unknowns_.size());
  const auto enter = [&](std::size_t at, double value, double log_change, double weight) {
    unknowns_[at] = static_cast<float>(std::log(value));
    residuals[at] = static_cast<float>(log_change);
    weights[at] = static_cast<float>(weight);
  };
  const auto enter_temperature = [&](std::size_t at, double before, double proposed, double weight) {
    if (before > 0 && proposed > 0) {
      enter(at, before, std::log(proposed / before), weight);
    }
  };
  enter_temperature(0, solved.core, core_temperature, temperature_weight);
  toolkit::parallel_ranges(zones.size(), zones_at_once, [&](std::size_t first, std::size_t end) {
    for (std::size_t zone = first; zone < end; ++zone) {
      const ZoneState& state = zones[zone];
      const ZoneCorrection& correction = corrections[zone];
      const double weight = state.electron_density > 0 ? 1 / std::sqrt(filled) : 0;
      const std::size_t at = first_scalar(zone);
      enter_temperature(at, solved.gas[zone], temperatures[zone], weight * std::sqrt(correction.importance));
      enter(at + 1, state.radiation_temperature, correction.log_radiation_temperature, temperature_weight * weight);
      enter(at + 2, state.dilution, correction.log_dilution, weight / temperature_weight);
      for (std::size_t i = 0; i < state.ions.size(); ++i) {
        const Place* const place = find(zone, state.ions[i].index);
        const IonCorrection& ion = correction.ions[i];
        for (std::size_t group = 0; place != nullptr && group < ion.importance.size(); ++group) {
          enter(place->first + group, state.ions[i].populations[group], ion.log_change[group],
                weight * std::sqrt(ion.importance[group]));
        }
      }
    }
  });

  const std::vector<float> before = unknowns_;
  const double error = advance(residuals, weights);
  const auto factor = [&](std::size_t at, float sensitivity) {
    const float reach = longest_extrapolation / sensitivity;
    return std::exp(
        std::clamp(unknowns_[at] - before[at], mixing_ * residuals[at] - reach, mixing_ * residuals[at] + reach));
  };
  core_temperature = solved.core * factor(0, temperature_weight);
  toolkit::parallel_ranges(zones.size(), zones_at_once, [&](std::size_t first, std::size_t end) {
    for (std::size_t zone = first; zone < end; ++zone) {
      ZoneState& state = zones[zone];
      const std::size_t at = first_scalar(zone);
      temperatures[zone] = solved.gas[zone] * factor(at, temperature_weight);
      state.radiation_temperature *= factor(at + 1, temperature_weight);
      state.dilution *= factor(at + 2, 1);
      for (std::size_t i = 0; i < state.ions.size(); ++i) {
        const Place* const place = find(zone, state.ions[i].index);
        std::vector<float>& populations = state.ions[i].populations;
        for (std::size_t group = 0; group < populations.size(); ++group) {
          populations[group] *= place != nullptr ? factor(place->first + group, 1)
                                                 : std::exp(mixing_ * corrections[zone].ions[i].log_change[group]);
        }
      }
    }
  });
  return std::sqrt(error * error + errors.plain / filled);
}

}  // namespace affray::nlte

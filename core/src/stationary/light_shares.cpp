#include "stationary/light_shares.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "affray/log.hpp"
#include "log/wording.hpp"
#include "medium/masked_medium.hpp"
#include "stationary/visible_nodes.hpp"

namespace affray {
namespace {

bool has_glowing_core(const Medium& medium) {
  return medium.core().type == InnerBoundary::Type::blackbody && medium.core().temperature > 0;
}

void normalise(std::vector<LightShare>& shares, std::vector<double> LightShare::*table) {
  for (std::size_t i = 0; i < (shares.front().*table).size(); ++i) {
    double total = 0;
    for (const LightShare& share : shares) {
      total += (share.*table)[i];
    }
    for (LightShare& share : shares) {
      (share.*table)[i] = total > 0 ? (share.*table)[i] / total : 0;
    }
  }
}

/// How much more of the others' light gets out when one of the emitters is transparent, over all the light.
std::vector<double> absorbed_share(const std::vector<LightShare>& shares, std::size_t emitter,
                                   std::vector<double> without_it) {
  for (std::size_t i = 0; i < without_it.size(); ++i) {
    double total = 0;
    for (const LightShare& share : shares) {
      total += share.of_mean[i];
    }
    without_it[i] = total > 0 ? std::max(without_it[i] + shares[emitter].of_mean[i] - total, 0.0) / total : 0;
  }
  return without_it;
}

/// ∫L dλ up to a factor, since the wavelengths are even in ln λ.
double light_of(const LightShare& share, const std::vector<double>& wavelengths) {
  return std::inner_product(wavelengths.begin(), wavelengths.end(), share.of_mean.begin(), 0.0);
}

void add_light(LightShare& to, const LightShare& part, double sign) {
  for (const auto table : {&LightShare::of_mean, &LightShare::of_observers}) {
    std::ranges::transform(to.*table, part.*table, (to.*table).begin(),
                           [sign](double whole, double value) { return std::max(whole + sign * value, 0.0); });
  }
}

}  // namespace

LightShares::LightShares(ShareChoice choice, const std::vector<Opacity*>& opacities) : choice_(std::move(choice)) {
  for (const Opacity* opacity : opacities) {
    for (std::unique_ptr<Emitter>& emitter : opacity->emitters(choice_.breakdown)) {
      if (std::ranges::count(names_, emitter->name()) == 0) {
        names_.push_back(emitter->name());
      }
      emitters_.push_back(std::move(emitter));
    }
  }
  if (names_.empty()) {
    throw InputError(choice_.place,
                     "none of the opacities tells its elements or ions apart; opacity_lte and opacity_nlte do");
  }
  for (const std::string& name : choice_.names) {
    if (std::ranges::count(names_, name) == 0) {
      throw InputError(choice_.names_place,
                       fmt::format("'{}' is none of the {} that emit in this model: {}", name,
                                   choice_.breakdown == Breakdown::ions ? "ions" : "elements", enumerate(names_)));
    }
  }
}

Request LightShares::request_for(const ShareChoice& choice, const Request& wanted) {
  return {.wavelengths = wanted.wavelengths,
          .observers = choice.for_observers ? wanted.observers : std::vector<Vec3>{},
          .draft = true};
}

std::size_t LightShares::passes(const Medium& medium) const {
  constexpr std::size_t usual_runners_up = 2;
  const std::size_t named = choice_.names.empty()
                                ? std::min(std::min(choice_.count, names_.size()) + usual_runners_up, names_.size())
                                : choice_.names.size();
  return (choice_.with_absorption ? 2 : 1) * named + (has_glowing_core(medium) ? 2 : 1);
}

// Each emitter's light as if a bin let out what it emits within one optical depth.
std::vector<LightShares::Candidate> LightShares::ranked(Medium& medium, const DepthScale& depth,
                                                        const Request& wanted) {
  constexpr std::size_t block = 256;
  const Gas& gas = medium.gas();
  const double step = std::clamp(medium.resolution(), 1e-3, 1e-2);
  const double bin_length = std::min(step / (gas.beta_per_radius() + 1e-300), gas.model.outer_radius);
  const double span = std::log(wanted.wavelengths.back() / wanted.wavelengths.front());
  const WavelengthBins all{std::log(wanted.wavelengths.front()), step, static_cast<std::size_t>(span / step) + 1};
  const auto nodes = visible_nodes(gas, depth);
  std::map<std::string, double> light;
  for (std::size_t first = 0; first < all.count; first += block) {
    const WavelengthBins bins = all.slice(first, std::min(block, all.count - first));
    std::vector<float> whole(bins.count);
    std::vector<float> part(bins.count);
    std::vector<double> escaping;
    medium.tabulate(bins);
    for (const auto& [node, weight] : nodes) {
      medium.opacity({node, 1}, {whole, part});
      medium.thermal_source({node, 1}, bins, part);
      for (std::size_t bin = 0; bin < bins.count; ++bin) {
        escaping.push_back(weight * part[bin] * std::exp(-4 * step * static_cast<double>(first + bin)) /
                           (1 + whole[bin] * bin_length));
      }
    }
    for (const std::unique_ptr<Emitter>& emitter : emitters_) {
      emitter->tabulate(bins);
      double& sum = light[emitter->name()];
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        std::ranges::fill(part, 0.0F);
        emitter->add({nodes[i].first, 1}, part);
        for (std::size_t bin = 0; bin < bins.count; ++bin) {
          sum += escaping[i * bins.count + bin] * part[bin];
        }
      }
    }
  }
  std::vector<Candidate> candidates(names_.size());
  std::ranges::transform(names_, candidates.begin(), [&](const std::string& name) {
    return Candidate{name, light[name]};
  });
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::estimate);
  return candidates;
}

// The estimate knows no blanketing, so it underrates a strong line far out by a few times. Runners-up are measured
// until what is left of "other" is too faint to hide one that is clearly brighter than the faintest share.
void LightShares::promote_runners_up(const std::vector<Candidate>& candidates, const std::vector<double>& wavelengths,
                                     const Measure& measure, std::vector<LightShare>& shares) const {
  constexpr double largest_underrating = 30;
  if (candidates.size() <= choice_.count) {
    return;
  }
  const auto light = [&](const LightShare& share) { return light_of(share, wavelengths); };
  const std::span<LightShare> kept(shares.data(), choice_.count);
  LightShare& other = shares[choice_.count];
  double total = 0;
  for (const LightShare& share : shares) {
    total += light(share);
  }
  double unmeasured = light(other);
  for (const Candidate& candidate : std::span(candidates).subspan(choice_.count)) {
    LightShare& faintest = *std::ranges::min_element(kept, {}, light);
    const double margin = std::clamp(light(faintest), 0.005 * total, 0.02 * total);
    if (unmeasured <= light(faintest) + margin ||
        largest_underrating * candidate.estimate <= candidates[choice_.count - 1].estimate) {
      return;
    }
    log_info(fmt::format("'other' may hide a brighter share than {}; trying {}", faintest.name, candidate.name));
    LightShare runner_up = measure(candidate.name);
    unmeasured -= light(runner_up);
    if (light(runner_up) > light(faintest)) {
      add_light(other, faintest, 1);
      add_light(other, runner_up, -1);
      faintest = std::move(runner_up);
    }
  }
}

std::vector<LightShare> LightShares::find(Medium& medium, const DepthScale& depth, const Request& wanted,
                                          const Solve& solve) {
  using Mask = MaskedMedium::Mask;
  const Request request = request_for(choice_, wanted);
  const auto measure = [&](const std::string& name, const std::vector<std::string>& among, Mask mask) {
    std::vector<Emitter*> emitters;
    for (const std::unique_ptr<Emitter>& emitter : emitters_) {
      if (std::ranges::count(among, emitter->name()) > 0) {
        emitters.push_back(emitter.get());
      }
    }
    MaskedMedium masked(medium, std::move(emitters), mask);
    Solution solution = solve(masked, request);
    if (!solution.converged) {
      log_warning(fmt::format("the pass for the share of {} stopped short of solver.tolerance", name));
    }
    return LightShare{name, std::move(solution.mean_luminosity), std::move(solution.luminosity)};
  };
  const std::vector<Candidate> candidates =
      choice_.names.empty() ? ranked(medium, depth, wanted) : std::vector<Candidate>{};
  std::vector<std::string> names = choice_.names;
  for (std::size_t i = 0; i < std::min(candidates.size(), choice_.count); ++i) {
    names.push_back(candidates[i].name);
  }
  std::vector<LightShare> shares;
  const auto add_share = [&](const std::string& name, const std::vector<std::string>& among, Mask mask) {
    log_info(
        fmt::format("share {} of {}: {}", shares.size() + 1, names.size() + (has_glowing_core(medium) ? 2 : 1), name));
    shares.push_back(measure(name, among, mask));
  };
  for (const std::string& name : names) {
    add_share(name, {name}, Mask::only_these_shine);
  }
  add_share("other", names, Mask::only_the_rest_shines);
  if (has_glowing_core(medium)) {
    add_share("core", {}, Mask::only_the_core_shines);
  }
  promote_runners_up(
      candidates, request.wavelengths,
      [&](const std::string& name) { return measure(name, {name}, Mask::only_these_shine); }, shares);
  for (std::size_t i = 0; choice_.with_absorption && i < names.size(); ++i) {
    log_info(fmt::format("the light that {} absorbs", shares[i].name));
    shares[i].absorbed =
        absorbed_share(shares, i, measure(shares[i].name, {shares[i].name}, Mask::these_are_transparent).of_mean);
  }
  normalise(shares, &LightShare::of_mean);
  normalise(shares, &LightShare::of_observers);
  return shares;
}

}  // namespace affray

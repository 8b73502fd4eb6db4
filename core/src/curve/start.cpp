#include "curve/start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

namespace affray {
namespace {

/// About when half of the heat has diffused out, as in Arnett (1982). The depth falls as 1/t².
double diffusion_time(const Gas& gas, const DepthScale& depth) {
  double mass = 0;
  double trapping = 0;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    if (const double part = gas.density[node] * gas.volume[node]; part > 0) {
      const double radius = norm(gas.grid.position(node));
      mass += part;
      trapping += part * depth.mean_depth_at(radius) * radius * gas.beta_per_radius();
    }
  }
  return mass > 0 ? 2 * gas.model.time * std::sqrt(trapping / mass) : 0;
}

/// d ln(E t)/d ln t of all the trapped light.
double energy_growth(const CurveChoice& choice, const Gas& mapped, const Ageing& ageing, const Heatings& heatings,
                     double time) {
  Gas gas = ageing.at_proper_time(time);
  const double energy = total_power(gas, trapped_energy(choice, mapped, ageing, heatings, time));
  return energy > 0 ? time * total_power(gas, heating_of(gas, ageing, heatings)) / energy : 2;
}

}  // namespace

void require_evolving_model(const Manifest& manifest, const ModelInfo& model) {
  const CurveChoice& choice = *manifest.curve;
  const auto refuse = [&](const std::string& cause) {
    throw InputError(choice.times_place, fmt::format("{} {}", manifest.model.name(), cause));
  };
  if (!std::isfinite(model.time)) {
    refuse("is static here, and a light curve needs gas that expands");
  }
  if (model.core_radius > 0) {
    refuse("has a core here, and a light curve needs the whole star; remove its inner radius or velocity");
  }
  if (!model.has_density) {
    refuse("gives no density, which a light curve needs");
  }
  if (choice.starts_from_model && !model.has_temperature) {
    throw InputError(choice.energy_place, "the model holds no temperatures");
  }
}

std::vector<double> heating_of(Gas& gas, const Ageing& ageing, const Heatings& heatings) {
  // A heating that shares out a total power must count with the true volumes.
  std::vector<double> volumes = std::exchange(gas.volume, ageing.proper_volumes(gas));
  std::vector<double> power = heatings.deposit(gas).power;
  gas.volume = std::move(volumes);
  return power;
}

double thermal_energy(double temperature) {
  return 4 * cgs::stefan_boltzmann / cgs::speed_of_light * std::pow(temperature, 4);
}

// E = τ⁻⁴ ∫ τ⁴ q dτ, which is integrated over u = √τ, since q may rise steeply towards the explosion.
std::vector<double> trapped_energy(const CurveChoice& choice, const Gas& mapped, const Ageing& ageing,
                                   const Heatings& heatings, double time) {
  std::vector<double> energy(mapped.grid.size());
  double from = 0;
  if (choice.starts_from_model) {
    from = std::sqrt(std::min(mapped.model.time / time, 1.0));
    std::ranges::transform(ageing.at_proper_time(time).temperature, energy.begin(), thermal_energy);
  }
  using Gauss = boost::math::quadrature::gauss<double, 6>;
  for (std::size_t point = 0; from < 1 && point < 6; ++point) {
    const double u = std::lerp(from, 1, (1 + (point % 2 == 0 ? 1 : -1) * Gauss::abscissa()[point / 2]) / 2);
    const double weight = (1 - from) * Gauss::weights()[point / 2] * time * std::pow(u, 9);
    Gas gas = ageing.at_proper_time(time * u * u);
    std::ranges::transform(energy, heating_of(gas, ageing, heatings), energy.begin(),
                           [weight](double sum, double power) { return sum + weight * power; });
  }
  return energy;
}

double starting_time(const Setup& setup, const Ageing& ageing, const Heatings& heatings, double step) {
  const CurveChoice& choice = *setup.manifest().curve;
  const Gas& mapped = setup.gas();
  // The far side is seen as it was earlier, and two earlier steps enter a spectrum.
  const double rapidity = std::atanh(mapped.model.gas_radius * mapped.beta_per_radius());
  const double first_seen = choice.times.front() * std::exp(-rapidity);
  const double latest = first_seen * std::exp(-3 * step);
  double start = choice.start.value_or(0);
  if (!choice.start) {
    // Gas that is thin forgets its start anyway.
    start = std::clamp(0.15 * diffusion_time(mapped, setup.depth()), first_seen / 20, first_seen / 2.5);
    // What should have leaked by then grows as t² times the energy's own tᵖ. The limits above suit 56Ni, with p = 2.
    const double growth = energy_growth(choice, mapped, ageing, heatings, start);
    start = std::min(start * std::pow(0.2, 4 / (2 + std::min(growth, 2.0)) - 1), latest);
  }
  if (choice.starts_from_model && start < mapped.model.time) {
    if (choice.start) {
      throw InputError(choice.start_place, fmt::format("this is before the model's own time, {:.4g} d, at which its "
                                                       "temperatures hold",
                                                       mapped.model.time / cgs::day));
    }
    start = mapped.model.time;
  }
  if (start > latest) {
    throw InputError(choice.times_place,
                     fmt::format("the first time is too soon after the start at {:.4g} d; it can be {:.3g} d or later",
                                 start / cgs::day, 1.01 * choice.times.front() * start / latest / cgs::day));
  }
  return start;
}

}  // namespace affray

#include "curve/curve_datasets.hpp"

#include <algorithm>

#include "affray/toolkit/parallel.hpp"
#include "stage/datasets.hpp"

namespace affray {
namespace {

/// Cuts off the last curve, which is the mean.
std::vector<double> split_off(std::vector<double>& values, std::size_t size) {
  std::vector<double> last(values.end() - static_cast<std::ptrdiff_t>(size), values.end());
  values.resize(values.size() - size);
  return last;
}

void add_light(Outcome& outcome, const Manifest& manifest, const ArrivedLight& light) {
  Result& result = outcome.result;
  const std::vector<double>& times = manifest.curve->times;
  const std::size_t observers = manifest.observers.size();
  const std::size_t wavelengths = manifest.wavelengths.size();
  std::vector<double> curves(((manifest.polarisation ? stokes_rows : 1) * observers + 1) * times.size());
  std::vector<double> spectra(curves.size() * wavelengths);
  toolkit::parallel_for(curves.size(), [&](std::size_t row) {
    const std::size_t curve = row / times.size();
    const double time = times[row % times.size()];
    curves[row] = light.bolometric(curve, time);
    std::ranges::transform(manifest.wavelengths, &spectra[row * wavelengths], [&](double wavelength) {
      return cgs::angstrom * light.luminosity(curve, time, wavelength);
    });
  });
  outcome.budget.push_back({"peak_luminosity", "erg/s", std::ranges::max(std::span(curves).last(times.size()))});
  result.add("light_curve/time", "d", scaled(times, 1 / cgs::day), {times.size()});
  result.add("light_curve/mean", "erg/s", split_off(curves, times.size()), {times.size()});
  result.add("light_curve/mean_spectra", "erg/s/Å", split_off(spectra, times.size() * wavelengths),
             {times.size(), wavelengths});
  if (manifest.polarisation) {
    add_stokes(result, "light_curve/", "erg/s/Å", split_off_stokes(spectra), 1, {observers, times.size(), wavelengths});
    add_stokes(result, "light_curve/bolometric_", "erg/s", split_off_stokes(curves), 1, {observers, times.size()});
  }
  result.add("light_curve/luminosity", "erg/s", std::move(curves), {observers, times.size()});
  result.add("light_curve/spectra", "erg/s/Å", std::move(spectra), {observers, times.size(), wavelengths});
}

void add_gas(Result& result, const std::vector<double>& times, Evolution& evolution) {
  const std::vector<double>& lorentz = evolution.ageing().lorentz_factors();
  Gas last = evolution.ageing().at_time(times.back());
  std::vector<float> temperatures;
  std::vector<float> heatings;
  std::vector<double> deposition;
  std::vector<double> heating;
  for (const double time : times) {
    last.temperature = evolution.record().temperature.at(time, lorentz);
    heating = evolution.record().heating.at(time, lorentz);
    temperatures.insert(temperatures.end(), last.temperature.begin(), last.temperature.end());
    heatings.insert(heatings.end(), heating.begin(), heating.end());
    // Moving gas takes up γ times as much energy as it measures itself.
    double power = 0;
    for (std::size_t node = 0; node < lorentz.size(); ++node) {
      power += lorentz[node] * heating[node] * last.volume[node];
    }
    deposition.push_back(power * std::pow(time / times.back(), 3));
  }
  result.add("light_curve/deposition", "erg/s", std::move(deposition), {times.size()});
  result.add("light_curve/temperature", "K", std::move(temperatures), {times.size(), lorentz.size()});
  result.add("light_curve/heating", "erg/s/cm3", std::move(heatings), {times.size(), lorentz.size()});
  add_mapped_gas(result, last);
  result.add("structure/temperature", "K", last.temperature, {lorentz.size()});
  result.add("structure/heating", "erg/s/cm3", std::move(heating), {lorentz.size()});
  for (NodeField& field : evolution.describe(std::move(last))) {
    result.add("structure/" + field.name, field.unit, std::move(field.values), {lorentz.size()});
  }
}

void add_account(Outcome& outcome, const TimeAccount& account) {
  const Shape shape{account.time.size()};
  outcome.result.add("light_curve/account/time", "d", scaled(account.time, 1 / cgs::day), shape);
  outcome.result.add("light_curve/account/heat", "erg s", account.heat, shape);
  outcome.result.add("light_curve/account/escaped", "erg s", account.escaped, shape);
  outcome.result.add("light_curve/account/stored", "erg s", account.stored, shape);
  outcome.budget.push_back({"energy_imbalance", "", account.imbalance()});
}

}  // namespace

void add_light_curve(Outcome& outcome, const Manifest& manifest, Evolution& evolution) {
  const CurveRecord& record = evolution.record();
  add_gas(outcome.result, manifest.curve->times, evolution);
  add_light(outcome, manifest, record.light);
  add_account(outcome, record.account);
  outcome.source_errors = record.errors;
  outcome.result.add("convergence/source_error", "", record.errors, {record.errors.size()});
  add_scalars(outcome.result, "solver/",
              {{"time_step", "", evolution.sizes().step()},
               {"bin_width", "", evolution.sizes().bin_width},
               {"passes", "", static_cast<double>(record.passes)}});
}

}  // namespace affray

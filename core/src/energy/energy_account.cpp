#include "energy/energy_account.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "energy/core_output.hpp"
#include "energy/expansion.hpp"
#include "medium/bolometric.hpp"

namespace affray {
namespace {

constexpr double tolerated_imbalance = 0.05;
constexpr const char* balance_name = "heat_is_radiated";

}  // namespace

EnergyAccount::EnergyAccount(Medium& medium, std::vector<double> wavelengths, bool feed_source)
    : wavelengths_(std::move(wavelengths)), tally_(medium, {wavelengths_.front(), wavelengths_.back()}, feed_source) {}

Request EnergyAccount::request_for(Request wanted, const Gas& gas, std::span<const double> wavelengths) {
  Request request = with_wavelengths(std::move(wanted), wavelengths);
  request.radiation_field = true;
  std::ranges::copy(core_probes(gas), std::back_inserter(request.probes));
  return request;
}

Solution EnergyAccount::receive(Solution solution, const Request& wanted) {
  const std::vector<double> solved = with_wavelengths(wanted, wavelengths_).wavelengths;
  const auto own_probes =
      solution.mean_intensity.begin() + static_cast<std::ptrdiff_t>(wanted.probes.size() * solved.size());
  Solution own = at_wavelengths(
      {.mean_luminosity = solution.mean_luminosity, .mean_intensity = {own_probes, solution.mean_intensity.end()}},
      solved, wavelengths_);
  light_ = std::move(own.mean_luminosity);
  at_core_ = std::move(own.mean_intensity);
  solution.mean_intensity.erase(own_probes, solution.mean_intensity.end());
  return at_wavelengths(std::move(solution), solved, wanted.wavelengths);
}

bool EnergyAccount::finds_heat_radiated(const std::vector<Statistic>& budget) {
  const auto found = std::ranges::find(budget, balance_name, &Statistic::name);
  return found == budget.end() || found->value != 0;
}

std::vector<Statistic> EnergyAccount::close(std::optional<double> heating, const DepthScale& depth) const {
  const LightBalance balance = follow_light(tally_, wavelengths_, light_);
  const double core = core_output(tally_, depth, wavelengths_, at_core_,
                                  balance.emerged.photons + balance.lost.photons - balance.emitted.photons);
  const double gas = heating.value_or(balance.emitted.energy);
  const double put_in = gas + core;
  const double emerged = balance.emerged.energy;
  const double scale = std::max({put_in, gas, core, emerged, 1e-300});
  const double imbalance = (put_in - balance.lost.energy - emerged) / scale;

  const Band& band = tally_.band();
  log_info(fmt::format(
      "energy from {:.0f} to {:.0f} A: {:.4g} erg/s put in, {:.4g} lost to expansion, {:.4g} emerged; imbalance "
      "{:+.2f}%",
      band.min / cgs::angstrom, band.max / cgs::angstrom, put_in, balance.lost.energy, emerged, 100 * imbalance));
  // The account's own error, from the angular distribution that it assumes.
  const double beta = tally_.gas().model.outer_radius * tally_.gas().beta_per_radius();
  double uncertainty = 0.1 * beta * (1 + beta / (1 - beta * beta)) * (emerged + balance.through_ends) / scale;
  // In a band no wider than the Doppler shifts, that distribution also decides how much light leaves by its ends.
  uncertainty +=
      std::pow(std::min(2 * beta / std::log(band.max / band.min), 1.0), 2) * std::abs(balance.lost.energy) / scale;
  bool source_is_off = false;
  if (tally_.missed_a_line()) {
    log_info("that account leaves out the heat of two-level lines narrower than the solver's bins");
  } else if (std::abs(imbalance) > tolerated_imbalance + uncertainty) {
    source_is_off = std::abs(gas - balance.emitted.energy) > std::abs(imbalance) * scale / 2;
    log_warning(source_is_off ? Doubt::convergence : Doubt::ingredient,
                fmt::format("the energy account is off by {:.1f}%: {}", 100 * std::abs(imbalance),
                            source_is_off ? "the gas does not radiate the heat it receives, so its temperatures have "
                                            "not converged; lower source.tolerance, or use a finer grid"
                                          : "the grid or the solver's directions are too coarse for this model"),
                std::abs(imbalance));
  }
  return {{"energy_put_in", "erg/s", put_in},
          {"energy_lost_to_expansion", "erg/s", balance.lost.energy},
          {"energy_emerged", "erg/s", emerged},
          {"energy_imbalance", "", imbalance},
          {balance_name, "", source_is_off ? 0.0 : 1.0},
          {"gas_net_emission", "erg/s", balance.emitted.energy},
          {"core_net_luminosity", "erg/s", core},
          {"energy_min_wavelength", "Å", band.min / cgs::angstrom},
          {"energy_max_wavelength", "Å", band.max / cgs::angstrom}};
}

}  // namespace affray

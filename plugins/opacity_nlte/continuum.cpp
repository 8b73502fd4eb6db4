#include "continuum.hpp"

#include <algorithm>
#include <cmath>

#include "data/atomic_data.hpp"

namespace affray::nlte {

double hydrogenic_cross_section(double binding, int charge, double u) {
  constexpr double at_lyman_edge = 7.907e-18;
  const double z = charge + 1;
  const double shell = z * std::sqrt(lte::rydberg / binding);
  const double kinetic = u - 1;
  const double scale = std::pow(shell * u, -2.0 / 3);
  const double gaunt =
      1 + 0.1728 * scale * (kinetic - 1) - 0.0496 * scale * scale * (kinetic * kinetic + 4 * kinetic / 3 + 1);
  return at_lyman_edge * shell / (z * z) * gaunt / (u * u * u);
}

std::vector<Tooth> comb_of(double binding, double weight, int charge,
                           std::span<const TabulatedIon::CrossSection> tabulated, double spacing) {
  // In 1/cm: it holds all but 2% of the electrons at 30,000 K.
  constexpr double fastest_electron = 80000;
  constexpr double highest_ratio = 30;
  // Edges beyond 2 microns absorb so little that no spectrum shows their teeth.
  constexpr double faint_binding = 5000;
  constexpr double faint_spacing = 0.02;
  const auto cross_section = [&](double u) {
    double sum = 0;
    double weights = 0;
    for (const TabulatedIon::CrossSection& level : tabulated) {
      sum += level.weight * level.at(u);
      weights += level.weight;
    }
    return weights > 0 ? sum / weights : hydrogenic_cross_section(binding, charge, u);
  };
  const double step = binding < faint_binding ? std::max(spacing, faint_spacing) : spacing;
  const double edge = std::log(binding) / step;
  const double end = std::log(std::min(binding + fastest_electron, highest_ratio * binding)) / step;
  std::vector<Tooth> teeth;
  for (auto index = static_cast<long>(edge); static_cast<double>(index) < end; ++index) {
    // The first tooth has only what lies beyond the edge.
    const double from = std::max(static_cast<double>(index), edge);
    const auto to = static_cast<double>(index + 1);
    const double wavenumber = std::exp(step * (from + to) / 2);
    teeth.push_back(
        {wavenumber, cgs::speed_of_light * weight * cross_section(wavenumber / binding) * step * (to - from)});
  }
  return teeth;
}

}  // namespace affray::nlte

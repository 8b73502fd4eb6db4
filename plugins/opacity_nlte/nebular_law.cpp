#include "nebular_law.hpp"

#include <cmath>
#include <vector>

namespace affray::nlte {
namespace {

/// The chance to escape, for a photon at each ion's threshold. Continua are either very thick or very thin over most
/// of the ejecta, so the usual sizes of a cross section and of a layer serve for all.
std::vector<double> edge_escapes(const lte::IonisationStages& stages, std::span<const double> atoms,
                                 const lte::SahaSolver& saha, double time) {
  constexpr double cross_section = 3e-18;
  constexpr double layer = 3000 * cgs::kilometre;
  const std::vector<double>& edges = stages.ionisation_energy;
  std::vector<double> depths(edges.size());
  for (std::size_t element = 0; element < atoms.size(); ++element) {
    std::size_t absorber = stages.first_ion[element];
    for (const double fraction : saha.fractions(element)) {
      const double own_edge = edges[absorber];
      const bool has_next_stage = ++absorber < stages.first_ion[element + 1];
      const double own_depth = atoms[element] * fraction * cross_section * layer * time;
      for (std::size_t ion = 0; has_next_stage && ion < edges.size(); ++ion) {
        const double ratio = own_edge / edges[ion];
        depths[ion] += ratio <= 1 ? own_depth * ratio * ratio * ratio : 0;
      }
    }
  }
  for (double& depth : depths) {
    depth = 1 / (1 + depth);
  }
  return depths;
}

}  // namespace

void NebularLaw::ionise(const ZoneState& zone, const lte::IonisationStages& stages, std::span<const double> atoms,
                        std::span<const double> known, lte::SahaSolver& saha) const {
  const double w = zone.dilution;
  const double by_excited_levels = 1 - ground_recombination;
  const auto departure = [&](double escape) {
    const double by_ground = ground_recombination * escape;
    const double all = by_ground + by_excited_levels;
    return w * (all > 0 ? (by_ground + w * by_excited_levels) / all : 1) *
           std::sqrt(zone.temperature / zone.radiation_temperature);
  };
  std::vector<double> departures(stages.ion_count(), departure(shields ? 0 : 1));
  saha.solve(atoms, zone.radiation_temperature, departures, known);
  if (shields) {
    // A continuum that is thin even when shielded is thinner still when it is not, so one repeat is enough.
    const std::vector<double> escapes = edge_escapes(stages, atoms, saha, zone.proper_time);
    for (std::size_t ion = 1; ion < departures.size(); ++ion) {
      departures[ion] = departure(escapes[ion - 1]);
    }
    saha.solve(atoms, zone.radiation_temperature, departures, known);
  }
}

}  // namespace affray::nlte

#include "forecast.hpp"

#include <algorithm>

#include "iteration.hpp"

namespace affray::nlte {
namespace {

/// A third of the groups are accelerated.
double bytes_in_zone(const ModelIon& model, std::size_t tiers) {
  constexpr double floats_per_group = 3 + (2 * Iteration::depth + 6) / 3.0;
  return static_cast<double>(sizeof(PairFlow) * model.pairs(tiers).size()) +
         sizeof(float) * floats_per_group * static_cast<double>(model.groups().size());
}

double least_of_zones(std::span<const ModelIon> models, std::size_t zones) {
  constexpr double share_held = 0.015;
  double bytes = 0;
  for (const ModelIon& model : models) {
    bytes += model.tier_count() > 0 ? bytes_in_zone(model, model.tier_count()) : 0;
  }
  return share_held * bytes * static_cast<double>(zones);
}

}  // namespace

double least_memory(std::span<const ModelIon> models, std::size_t nodes) {
  constexpr double bytes_per_line = 36;
  constexpr double bytes_per_node = 1000;
  double bytes = bytes_per_node * static_cast<double>(nodes) + least_of_zones(models, nodes);
  for (const ModelIon& model : models) {
    bytes += bytes_per_line * static_cast<double>(model.lines().pair.size());
  }
  return bytes;
}

Cost cost_beyond_least(std::span<const ModelIon> models, std::span<const ZoneState> zones) {
  // On a recent core, with the rate equations, which grow with the lines.
  constexpr double seconds_per_line = 25e-9;
  // Ions and lines enter as the temperatures move, and are slow to leave.
  constexpr double growth = 1.6;
  double bytes = 0;
  std::size_t lines = 0;
  for (const ZoneState& zone : zones) {
    for (const IonState& ion : zone.ions) {
      bytes += growth * bytes_in_zone(models[ion.index], ion.tiers);
      lines += models[ion.index].line_count(ion.tiers);
    }
  }
  return {.bytes = std::max(bytes - least_of_zones(models, zones.size()), 0.0),
          .core_seconds = seconds_per_line * static_cast<double>(lines),
          .saved_bytes = bytes};
}

}  // namespace affray::nlte
